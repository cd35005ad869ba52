package dev.headgate.engine.ruleset;

import com.google.re2j.Matcher;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.template.Variable;
import dev.headgate.engine.template.Variables;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The variables that come from a run rather than from the request: groups, the time, the socket.
 */
final class Facts implements UnaryOperator<String> {
  /** The client as the policy counts it. No rule set can spell this name. */
  static final String CLIENT = "<client>";

  private static final Set<String> CLOCK = Set.of("msec", "time_iso8601", "time_local");
  private static final DateTimeFormatter ISO = inUtc("uuuu-MM-dd'T'HH:mm:ssxxx");
  private static final DateTimeFormatter LOCAL = inUtc("dd/MMM/uuuu:HH:mm:ss xx");

  private final Request request;
  private final Means means;
  private final Surroundings surroundings;
  private @Nullable Matcher lastMatch;
  private @Nullable String client;

  Facts(Request request, Means means, Surroundings surroundings) {
    this.request = request;
    this.means = means;
    this.surroundings = surroundings;
  }

  /** Any variable that a rule set may use; null if there is none of that name. */
  static @Nullable Variable find(String name) {
    boolean fact = isCapture(name) || CLOCK.contains(name) || Surroundings.VARIABLES.contains(name);
    return fact ? request -> request.fact(name) : Variables.find(name);
  }

  static List<String> names() {
    return Stream.of(Variables.names(), CLOCK, Surroundings.VARIABLES)
        .flatMap(Set::stream)
        .sorted()
        .toList();
  }

  static boolean isCapture(String name) {
    return name.length() == 1 && name.charAt(0) >= '1' && name.charAt(0) <= '9';
  }

  void capture(Matcher match) {
    lastMatch = match;
  }

  String client() {
    if (client == null) {
      client = means.clients().apply(request.client());
    }
    return client;
  }

  @Override
  public String apply(String name) {
    return switch (name) {
      case CLIENT -> client();
      case "msec" -> BigDecimal.valueOf(now().toEpochMilli(), 3).toPlainString();
      case "time_iso8601" -> ISO.format(now());
      case "time_local" -> LOCAL.format(now());
      default -> isCapture(name) ? group(name.charAt(0) - '0') : surroundings.variable(name);
    };
  }

  private String group(int number) {
    return lastMatch == null || number > lastMatch.groupCount()
        ? ""
        : Objects.requireNonNullElse(lastMatch.group(number), "");
  }

  private Instant now() {
    return Instant.ofEpochMilli(means.clockMillis().getAsLong());
  }

  private static DateTimeFormatter inUtc(String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(ZoneOffset.UTC);
  }
}
