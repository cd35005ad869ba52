package dev.headgate.formats.route;

import com.google.re2j.Pattern;
import dev.headgate.engine.match.Regex;
import dev.headgate.formats.Place;
import java.util.Locale;
import java.util.Optional;

/**
 * One comparison.
 *
 * @param subject a field, or a function of one, as expressions write it
 * @param caseless whether case is ignored; the value is then in lower case
 */
public record Atom(String subject, Test test, String value, boolean caseless) implements Cond {
  public static final String PATH = "http.request.uri.path";
  public static final String HOST = "http.host";
  public static final String METHOD = "http.request.method";

  /** How the subject is compared. */
  public enum Test {
    IS,
    STARTS,
    ENDS,
    CONTAINS,
    MATCHES,
    /** The value is the rest of the expression, and nothing is deduced from it. */
    OTHER
  }

  public static Atom is(String subject, String value) {
    return new Atom(subject, Test.IS, value, false);
  }

  /** A test for a start, an end or a part; every path starts with a slash. */
  public static Cond of(String subject, Test test, String value, boolean caseless) {
    if (test != Test.IS
        && (value.isEmpty()
            || (subject.equals(PATH) && test == Test.STARTS && value.equals("/")))) {
      return TRUE;
    }
    return new Atom(subject, test, caseless ? value.toLowerCase(Locale.ROOT) : value, caseless);
  }

  /** An expression that is written out already, and binds as tightly as a comparison. */
  public static Atom written(String subject, String expression) {
    return new Atom(subject, Test.OTHER, expression, false);
  }

  /** {@link Cond.Unknown} if the pattern needs more than RE2 has. */
  public static Cond matches(String subject, String pattern, Place place) {
    try {
      Regex.compile(pattern, false);
      return new Atom(subject, Test.MATCHES, pattern, false);
    } catch (IllegalArgumentException unsupported) {
      return new Unknown(place, String.valueOf(unsupported.getMessage()));
    }
  }

  /** Text as a string in an expression. */
  public static String quote(String text) {
    if (text.contains("\\") && !text.contains("\"")) {
      return "r\"" + text + "\"";
    }
    return "\"" + text.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
  }

  /** Whether the other holds, or fails, wherever this one holds; empty if it could do either. */
  Optional<Boolean> decides(Atom other) {
    if (equals(other)) {
      return Optional.of(true);
    }
    if (!subject.equals(other.subject) || other.test == Test.OTHER || caseless != other.caseless) {
      return Optional.empty();
    }
    if (test == Test.IS) {
      return Optional.of(other.accepts(value));
    }
    if (test == other.test && (test == Test.STARTS || test == Test.ENDS)) {
      return other.accepts(value) || !accepts(other.value)
          ? Optional.of(other.accepts(value))
          : Optional.empty();
    }
    boolean excluded = other.test == Test.IS && test != Test.OTHER && !accepts(other.value);
    return excluded ? Optional.of(false) : Optional.empty();
  }

  private boolean accepts(String text) {
    return switch (test) {
      case IS -> text.equals(value);
      case STARTS -> text.startsWith(value);
      case ENDS -> text.endsWith(value);
      case CONTAINS -> text.contains(value);
      case MATCHES -> Pattern.compile(value).matcher(text).find();
      case OTHER -> throw new IllegalStateException("only the engine can test " + value);
    };
  }

  @Override
  public String toString() {
    if (caseless) {
      String before = test == Test.ENDS || test == Test.CONTAINS ? "*" : "";
      String after = test == Test.STARTS || test == Test.CONTAINS ? "*" : "";
      return subject + " wildcard " + quote(before + value.replaceAll("[*\\\\]", "\\\\$0") + after);
    }
    return switch (test) {
      case IS -> subject + " eq " + quote(value);
      case STARTS -> "starts_with(" + subject + ", " + quote(value) + ")";
      case ENDS -> "ends_with(" + subject + ", " + quote(value) + ")";
      case CONTAINS -> subject + " contains " + quote(value);
      case MATCHES -> subject + " matches " + quote(value);
      case OTHER -> value;
    };
  }
}
