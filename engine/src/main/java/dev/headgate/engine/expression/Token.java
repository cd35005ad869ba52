package dev.headgate.engine.expression;

import dev.headgate.engine.document.Spelling;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.Supplier;

/**
 * A piece of an expression.
 *
 * @param text as written, except that a string has lost its quotes and escapes
 */
record Token(Kind kind, String text, int offset) {
  enum Kind {
    /** A name, keyword, number, address or range. */
    WORD,
    STRING,
    SYMBOL,
    END
  }

  private static final int MAX_SHOWN = 40;

  boolean is(String... spellings) {
    return kind != Kind.STRING && Arrays.asList(spellings).contains(text);
  }

  ExpressionException error(String message) {
    return new ExpressionException(offset, message);
  }

  ExpressionException expected(String what) {
    return error("expected " + what + ", but found " + shown());
  }

  /** Runs a step that refuses bad literals, and reports its refusal at this token. */
  <T> T blame(Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  /** "did you mean ...?" if one of the names is close to this token, or else the other advice. */
  String suggest(Collection<String> names, String otherwise) {
    return Spelling.nearest(text, names)
        .map(name -> "did you mean " + name + "?")
        .orElse(otherwise);
  }

  String shown() {
    String start = text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
    return switch (kind) {
      case END -> "the end";
      case STRING -> "the string \"" + start + "\"";
      case WORD, SYMBOL -> "\"" + start + "\"";
    };
  }
}
