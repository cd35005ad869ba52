package dev.headgate.engine.document;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Whole numbers as people write them: {@code 1000}, {@code 1,000}, {@code 1_000}, {@code 1k}. */
public final class Numbers {
  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}([,_ ]\\d{3}){1,6}");
  private static final Pattern POINT_OR_GROUP = Pattern.compile("[1-9]\\d{0,2}\\.\\d{3}");
  private static final Pattern SCALED =
      Pattern.compile("([-+]?\\d{1,30}(?:\\.\\d{1,9})?(?:[eE]\\+?\\d{1,2})?) ?([kKM]?)");

  private Numbers() {}

  /** A number as messages write it. */
  public static String grouped(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /**
   * Reads a number from {@code min} to {@code max}.
   *
   * @throws IllegalArgumentException with the cause and the fix
   */
  public static long parseWhole(String written, long min, long max) {
    String text = written.strip();
    if (POINT_OR_GROUP.matcher(text).matches()) {
      throw new IllegalArgumentException(
          text + " could be a fraction or thousands; write it without the point");
    }
    Matcher number =
        SCALED.matcher(GROUPED.matcher(text).matches() ? text.replaceAll("\\D", "") : text);
    if (number.matches()) {
      int zeros = number.group(2).isEmpty() ? 0 : number.group(2).equals("M") ? 6 : 3;
      BigDecimal value = new BigDecimal(number.group(1)).movePointRight(zeros);
      boolean inRange =
          value.compareTo(BigDecimal.valueOf(min)) >= 0
              && value.compareTo(BigDecimal.valueOf(max)) <= 0;
      if (inRange && value.stripTrailingZeros().scale() <= 0) {
        return value.longValue();
      }
    }
    throw new IllegalArgumentException(
        String.format(
            Locale.ROOT,
            "must be a whole number from %,d to %,d, not %s",
            min,
            max,
            Field.quote(text)));
  }
}
