package dev.headgate.engine.match;

import dev.headgate.engine.request.Request;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Puts a verdict into words. */
final class Explanation {
  private static final int MAX_CHARACTERS = 80;
  private static final int MAX_ITEMS = 4;

  private Explanation() {}

  static String of(Match match, Request request) {
    if (match instanceof Comparison comparison) {
      return ofComparison(comparison, request);
    }
    Verdict verdict = match.evaluate(request);
    List<Match> parts = match.parts();
    if (parts.isEmpty()) {
      return verdict == Verdict.YES ? "it applies to every request" : "it applies to no request";
    }
    boolean onePartDecides =
        verdict == Verdict.UNKNOWN
            || (match instanceof Match.All && verdict == Verdict.NO)
            || (match instanceof Match.Any && verdict == Verdict.YES);
    if (onePartDecides) {
      return of(
          parts.stream()
              .filter(part -> part.evaluate(request) == verdict)
              .findFirst()
              .orElseThrow(),
          request);
    }
    String reasons =
        parts.stream()
            .limit(2)
            .map(part -> of(part, request))
            .distinct()
            .collect(Collectors.joining("; "));
    return parts.size() > 2 ? reasons + "; and " + (parts.size() - 2) + " more" : reasons;
  }

  private static String ofComparison(Comparison comparison, Request request) {
    Object value = comparison.operand().value(request);
    if (value == Verdict.UNKNOWN) {
      return "the body is too long to inspect, so " + comparison + " cannot be ruled out";
    }
    if (value == null || (value instanceof List<?> values && values.isEmpty())) {
      return comparison.operand() + " is missing";
    }
    return "%s is %s, which %s %s"
        .formatted(
            comparison.operand(),
            show(value),
            comparison.test(request) ? "meets" : "does not meet",
            comparison.criterion());
  }

  /** A value for a message: text is quoted, shortened and kept on one line. */
  static String show(Object value) {
    if (value instanceof List<?> values) {
      return showSet(values);
    }
    if (!(value instanceof String text)) {
      return value.toString();
    }
    StringBuilder shown = new StringBuilder("\"");
    text.codePoints()
        .limit(MAX_CHARACTERS)
        .forEach(
            c ->
                shown.append(
                    Character.isISOControl(c) ? "\\x%02x".formatted(c) : Character.toString(c)));
    return shown + (text.codePointCount(0, text.length()) > MAX_CHARACTERS ? "...\"" : "\"");
  }

  static String showSet(Collection<?> values) {
    String shown =
        values.stream().limit(MAX_ITEMS).map(Explanation::show).collect(Collectors.joining(" "));
    int more = values.size() - MAX_ITEMS;
    return values.size() == 1 ? shown : "{" + shown + (more > 0 ? " and " + more + " more}" : "}");
  }
}
