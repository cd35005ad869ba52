package dev.headgate.cluster.events;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** Analytics keeps time in Unix microseconds. */
public final class Times {
  public static final long SECOND = 1_000_000;
  public static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;
  public static final long DAY = 24 * HOUR;

  /** Of a fixed width, so that the text sorts as the times do. */
  private static final DateTimeFormatter RFC_3339 =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private Times() {}

  public static long floor(long micros, long unit) {
    return micros - Math.floorMod(micros, unit);
  }

  public static long ceil(long micros, long unit) {
    return floor(micros + unit - 1, unit);
  }

  public static Instant instant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  public static String format(long micros) {
    return RFC_3339.format(instant(micros));
  }
}
