package dev.headgate.cluster.events;

import dev.headgate.engine.match.Regex;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.net.IpAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One condition on events. */
public record Filter(Attribute attribute, Operator operator, String value) {
  /** What can be filtered by, under the name of its query parameter. */
  public enum Attribute {
    EVENT_TYPE,
    RULE_NAME,
    RULE_ID,
    ACTION,
    CLIENT,
    KEY,
    SERVICE,
    METHOD,
    PATH,
    COUNTRY,
    NODE,
    REQUEST_ID;

    /** Whether a {@link Series} has it, so that exact totals can be filtered by it. */
    public boolean belongsToSeries() {
      return compareTo(ACTION) <= 0;
    }
  }

  public enum Operator {
    EQ,
    NEQ,
    CONTAINS,
    IN,
    REGEX
  }

  /** The whole values that {@code eq}, {@code neq} or {@code in} name, spelled as events do. */
  public List<String> values() {
    Stream<String> given =
        operator == Operator.IN
            ? Arrays.stream(value.split(",")).map(String::strip)
            : Stream.of(value);
    return given.map(this::canonical).toList();
  }

  /**
   * Whether a series meets a filter on one of its attributes. A rule's id and its {@code
   * service/name} will do for its name.
   */
  public Predicate<Series> onSeries() {
    Predicate<String> test = positiveTest();
    boolean whole = operator != Operator.CONTAINS && operator != Operator.REGEX;
    Predicate<Series> positive =
        series ->
            switch (attribute) {
              case EVENT_TYPE -> test.test(series.type().word());
              case RULE_ID -> test.test(series.ruleId());
              case ACTION -> test.test(series.action());
              case RULE_NAME ->
                  test.test(series.ruleName())
                      || (whole
                          && (test.test(series.ruleId()) || test.test(series.qualifiedName())));
              default -> throw new IllegalStateException("a series has no " + attribute);
            };
    return operator == Operator.NEQ ? positive.negate() : positive;
  }

  /** The test of a text, with {@code neq} read as {@code eq}. */
  public Predicate<String> positiveTest() {
    return switch (operator) {
      case EQ, NEQ, IN -> Set.copyOf(values())::contains;
      case REGEX -> Regex.compile(value, false)::accepts;
      case CONTAINS -> {
        String part = value.toLowerCase(Locale.ROOT);
        yield text -> text.toLowerCase(Locale.ROOT).contains(part);
      }
    };
  }

  private String canonical(String text) {
    return switch (attribute) {
      case EVENT_TYPE, ACTION -> text.toLowerCase(Locale.ROOT);
      case METHOD, COUNTRY -> text.toUpperCase(Locale.ROOT);
      case SERVICE -> HostPattern.normalise(text);
      case CLIENT -> Objects.toString(IpAddress.parse(text), text);
      default -> text;
    };
  }
}
