package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.policy.HeaderNames;
import dev.headgate.engine.template.Template;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads subrequests, and the headers that they and {@code #proxy-set-header} set. */
final class CallReader {
  private static final Set<Integer> OK =
      IntStream.range(200, 300).boxed().collect(Collectors.toUnmodifiableSet());

  /** These say where a message ends and what the connection carries next. */
  private static final Set<String> FRAMING =
      Set.of(
          "content-length",
          "transfer-encoding",
          "connection",
          "upgrade",
          "expect",
          "te",
          "trailer",
          "keep-alive");

  private final Templates templates;

  CallReader(Templates templates) {
    this.templates = templates;
  }

  Optional<Operation> sent(Field subrequest) {
    return call(subrequest, null);
  }

  Optional<Operation> matched(Field pair) {
    if (!pair.node().isArray() || pair.node().size() != 2) {
      pair.report("must be a subrequest and the answer to look for, such as [\"/auth\", \"ok\"]");
      return Optional.empty();
    }
    return call(pair.items().get(0), expected(pair.items().get(1)));
  }

  Map<String, Template> headersToSet(Field headers) {
    headers
        .members()
        .forEach(
            (name, value) -> {
              if (FRAMING.contains(name.toLowerCase(Locale.ROOT))) {
                value.report("cannot be set: the proxy writes it for each connection");
              }
            });
    return headers(headers);
  }

  private Optional<Operation> call(Field subrequest, Call.@Nullable Expected expected) {
    Field path =
        subrequest.node().isObject()
            ? subrequest
                .withOnly(
                    "path",
                    "method",
                    "forward-headers",
                    "forward_headers",
                    "set-headers",
                    "set_headers")
                .get("path")
            : subrequest;
    String method = subrequest.get("method").as(CallReader::method).orElse("GET");
    boolean forwards =
        Syntax.either(subrequest, "forward-headers", "forward_headers").flag().orElse(true);
    Map<String, Template> headers =
        headersToSet(Syntax.either(subrequest, "set-headers", "set_headers"));
    return templates
        .location(path.required("write a path or a URL"))
        .map(location -> new Call(location, method, forwards, headers, expected));
  }

  private Call.Expected expected(Field answer) {
    answer.required("write \"ok\", a status, or code, headers and body");
    Field codes =
        answer.node().isObject() ? answer.withOnly("code", "headers", "body").get("code") : answer;
    Set<Integer> statuses = new HashSet<>();
    for (Field code : codes.items()) {
      if (code.node().asText().equalsIgnoreCase("ok")) {
        statuses.addAll(OK);
      } else {
        code.integer(100, 599).ifPresent(statuses::add);
      }
    }
    return new Call.Expected(
        statuses,
        headers(answer.get("headers")),
        answer.node().hasNonNull("body") ? templates.text(answer.get("body")) : null);
  }

  private Map<String, Template> headers(Field headers) {
    Map<String, Template> values = new LinkedHashMap<>();
    headers
        .members()
        .forEach(
            (name, value) -> {
              try {
                values.put(HeaderNames.check(name), templates.text(value));
              } catch (IllegalArgumentException invalid) {
                value.report(String.valueOf(invalid.getMessage()));
              }
              if (name.contains("$")) {
                value.report(
                    "a header's name cannot have variables, so that no request can add a header");
              }
            });
    return values;
  }

  private static String method(String text) {
    if (!text.matches("[A-Za-z]+") || text.equalsIgnoreCase("CONNECT")) {
      throw new IllegalArgumentException(
          Field.quote(text) + " is not a method for a subrequest; write one like GET");
    }
    return text.toUpperCase(Locale.ROOT);
  }
}
