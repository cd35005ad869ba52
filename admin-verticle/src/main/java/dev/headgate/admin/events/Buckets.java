package dev.headgate.admin.events;

import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.Times;
import java.util.Map;
import java.util.stream.LongStream;

/** Equal spans of time that cover a range. */
record Buckets(long firstMicros, long widthMicros, int count) {
  /** Each divides an hour or is a number of hours. */
  private static final long[] ROUND_MINUTES = {1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440};

  /**
   * The narrowest round buckets, on the clock's own marks, of which about so many cover the range.
   */
  static Buckets fitted(Selection range, int most) {
    long least = Math.max(1, (range.endMicros() - range.startMicros()) / most);
    long width =
        LongStream.of(ROUND_MINUTES)
            .map(minutes -> minutes * Times.MINUTE)
            .filter(round -> round >= least)
            .findFirst()
            .orElse(Times.ceil(least, Times.DAY));
    return covering(range, Times.floor(range.startMicros(), width), width);
  }

  /** At most so many, of whole minutes, from the start of the range. */
  static Buckets evenly(Selection range, int most) {
    return fromTheStart(range, most, Times.MINUTE);
  }

  /** Hours from the start of the range, or several hours each if there would be too many. */
  static Buckets hourly(Selection range, int most) {
    return fromTheStart(range, most, Times.HOUR);
  }

  long startOf(int index) {
    return firstMicros + index * widthMicros;
  }

  /** Adds counts, by their time, to an array with a place for each bucket. */
  void addTo(long[] buckets, Map<Long, Long> counts) {
    counts.forEach(
        (micros, count) -> buckets[(int) ((micros - firstMicros) / widthMicros)] += count);
  }

  private static Buckets fromTheStart(Selection range, int most, long unit) {
    long length = range.endMicros() - range.startMicros();
    return covering(
        range, range.startMicros(), Math.max(unit, Times.ceil(length, most * unit) / most));
  }

  private static Buckets covering(Selection range, long first, long width) {
    return new Buckets(
        first, width, (int) Math.max(1, Times.ceil(range.endMicros() - first, width) / width));
  }
}
