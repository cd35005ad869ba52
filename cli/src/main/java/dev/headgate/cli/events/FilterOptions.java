package dev.headgate.cli.events;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose events, as the API's query parameters. */
final class FilterOptions {
  @Option(names = "--hours", paramLabel = "N", description = "How far back to look. Default: 24.")
  private @Nullable String hours;

  @Option(names = "--start", paramLabel = "TIME", description = "From this time, in RFC 3339.")
  private @Nullable String start;

  @Option(names = "--end", paramLabel = "TIME", description = "Up to this time.")
  private @Nullable String end;

  @Option(names = "--rule", paramLabel = "RULE", description = "Only this rule, by name or id.")
  private @Nullable String rule;

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "One of rate_limited, logged, challenged, policy_block and banned.")
  private @Nullable String type;

  @Option(names = "--client", paramLabel = "ADDRESS", description = "Only this client.")
  private @Nullable String client;

  @Option(names = "--service", paramLabel = "HOST", description = "Only this host.")
  private @Nullable String service;

  @Option(
      names = "--filter",
      paramLabel = "NAME=VALUE",
      description =
          "Any filter of the API, such as path=/api/ with path_op=contains. May be repeated.")
  private Map<String, String> others = new LinkedHashMap<>();

  boolean hasRange() {
    return hours != null || start != null || end != null;
  }

  Map<String, @Nullable Object> parameters() {
    Map<String, @Nullable Object> parameters = new LinkedHashMap<>();
    parameters.put("hours", hours);
    parameters.put("start", start);
    parameters.put("end", end);
    parameters.put("rule_name", rule);
    parameters.put("event_type", type);
    parameters.put("client", client);
    parameters.put("service", service);
    parameters.putAll(others);
    return parameters;
  }
}
