package dev.headgate.engine.request;

import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Changes the case of a client's text in linear time. The JDK's own methods are quadratic in a few
 * letters: one path of 8,000 capital sigmas would hold an event loop for seconds.
 */
public final class LetterCase {
  private static final Pattern FINAL_SIGMA = Pattern.compile("(?<=\\p{L})Σ(?!\\p{L})");
  private static final int PIECE_CHARS = 256;

  private LetterCase() {}

  public static String lower(String text) {
    String withoutSigma =
        text.indexOf('Σ') < 0 ? text : FINAL_SIGMA.matcher(text).replaceAll("ς").replace('Σ', 'σ');
    return inPieces(withoutSigma, piece -> piece.toLowerCase(Locale.ROOT));
  }

  public static String upper(String text) {
    return inPieces(text, piece -> piece.toUpperCase(Locale.ROOT));
  }

  /** The JDK copies its whole result at each letter that becomes two, as ß does. */
  private static String inPieces(String text, UnaryOperator<String> change) {
    if (text.length() <= PIECE_CHARS) {
      return change.apply(text);
    }
    StringBuilder changed = new StringBuilder(text.length());
    int start = 0;
    while (start < text.length()) {
      int end = Math.min(start + PIECE_CHARS, text.length());
      if (end < text.length() && Character.isLowSurrogate(text.charAt(end))) {
        end++;
      }
      changed.append(change.apply(text.substring(start, end)));
      start = end;
    }
    return changed.toString();
  }
}
