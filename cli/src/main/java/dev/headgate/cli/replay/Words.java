package dev.headgate.cli.replay;

import dev.headgate.formats.logs.Skipped;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Numbers and times as reports show them. */
final class Words {
  private Words() {}

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String count(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  /** Never rounds some to none, or nearly all to all. */
  static String share(long part, long whole) {
    if (part == 0 || part >= whole) {
      return part == 0 ? "0%" : "100%";
    }
    double percent = 100.0 * part / whole;
    return percent < 0.01
        ? "<0.01%"
        : String.format(Locale.ROOT, percent < 1 ? "%.2f%%" : "%.1f%%", Math.min(percent, 99.9));
  }

  static String period(Instant from, Instant to) {
    String pattern = "yyyy-MM-dd HH:mm:ss";
    return time(from, pattern) + " to " + time(to, pattern) + " UTC";
  }

  /** As precise as steps of this length call for. */
  static String time(Instant time, Duration step) {
    String clock = step.toMinutes() == 0 ? " HH:mm:ss" : step.toDays() == 0 ? " HH:mm" : "";
    return time(time, "yyyy-MM-dd" + clock);
  }

  static String time(Instant time, String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH)
        .format(time.atOffset(ZoneOffset.UTC));
  }

  /** Such as "153 requests (1.5%) from 11 clients (0.63%)". */
  static String outOf(long requests, long clients, Report report) {
    return "%s (%s) from %s (%s)"
        .formatted(
            count(requests, "request"),
            share(requests, report.requests()),
            count(clients, "client"),
            share(clients, report.clients()));
  }

  static String change(String title, Report.Change change) {
    return title
        + ": "
        + count(change.clients(), "client")
        + ", "
        + count(change.requests(), "request");
  }

  static String skipped(long lines, long unreadable) {
    String which =
        lines == unreadable
            ? " that could not be read"
            : unreadable == 0
                ? " about things other than requests"
                : ", of which " + number(unreadable) + " could not be read";
    return "Skipped " + count(lines, "line") + which + ".";
  }

  static String place(Skipped.Example example) {
    return example.source() + ":" + example.line() + ": " + example.reason();
  }
}
