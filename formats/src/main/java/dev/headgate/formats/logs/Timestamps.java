package dev.headgate.formats.logs;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;

/** Reads the times in logs as milliseconds since 1970. */
final class Timestamps {
  /** The length of {@code 17/May/2015:10:05:03 +0000}. */
  static final int COMMON_LENGTH = 26;

  private static final List<String> MONTHS =
      List.of("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec");

  private Timestamps() {}

  /** By hand, since a formatter takes longer than all else that is done with a line. */
  static long common(String line, int at) throws UnreadableLineException {
    if (line.length() >= at + COMMON_LENGTH) {
      char sign = line.charAt(at + 21);
      int year = digits(line, at + 7, 4);
      int zone = digits(line, at + 22, 4);
      if (year >= 0 && zone >= 0 && (sign == '+' || sign == '-')) {
        int offsetSeconds = (zone / 100 * 3600 + zone % 100 * 60) * (sign == '-' ? -1 : 1);
        return (localSeconds(line, at, year) - offsetSeconds) * 1000;
      }
    }
    throw new UnreadableLineException("the time is not like 17/May/2015:10:05:03 +0000");
  }

  private static long localSeconds(String line, int at, int year) throws UnreadableLineException {
    try {
      return LocalDateTime.of(
              year,
              MONTHS.indexOf(line.substring(at + 3, at + 6)) + 1,
              digits(line, at, 2),
              digits(line, at + 12, 2),
              digits(line, at + 15, 2),
              digits(line, at + 18, 2))
          .toEpochSecond(ZoneOffset.UTC);
    } catch (DateTimeException impossible) {
      throw new UnreadableLineException("there is no such date or time");
    }
  }

  /** Takes an offset with or without its colon. */
  static long iso(String text) throws UnreadableLineException {
    int zone = text.length() - 5;
    boolean lacksColon = zone > 10 && "+-".indexOf(text.charAt(zone)) >= 0;
    try {
      return OffsetDateTime.parse(
              lacksColon ? text.substring(0, zone + 3) + ":" + text.substring(zone + 3) : text)
          .toInstant()
          .toEpochMilli();
    } catch (DateTimeException | ArithmeticException invalid) {
      throw new UnreadableLineException("the time is not like 2015-05-17T10:05:03Z");
    }
  }

  /** Reads seconds such as {@code 0.250} as milliseconds; -1 if they are not a number. */
  static long secondsAsMillis(String text) {
    try {
      return Math.round(Double.parseDouble(text) * 1000);
    } catch (NumberFormatException notNumber) {
      return -1;
    }
  }

  /** The number that so many digits spell, or -1. */
  static int digits(String line, int at, int count) {
    int value = 0;
    for (int i = at; i < at + count; i++) {
      int digit = line.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }
}
