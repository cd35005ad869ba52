package dev.headgate.engine.internal.time;

import java.util.function.LongSupplier;

/**
 * A steady clock, in microseconds, that knows its offset from the wall clock. Measure durations
 * with {@link #getAsLong}, and add the offset wherever a time is shown, stored or compared with a
 * date.
 *
 * <p>The static methods take any clock. A plain {@link LongSupplier} is its own wall clock.
 */
public interface OffsetClock extends LongSupplier {
  /**
   * The wall clock minus this one, in whole milliseconds. It changes only when the wall clock is
   * set.
   *
   * @param nowMicros a recent reading of this clock
   */
  long offsetMicros(long nowMicros);

  static long offsetOf(LongSupplier clock) {
    return clock instanceof OffsetClock steady ? steady.offsetMicros(steady.getAsLong()) : 0;
  }

  /** The Unix time of a reading, by the wall clock as it is set now. */
  static long toWall(LongSupplier clock, long micros) {
    return clock instanceof OffsetClock steady ? micros + steady.offsetMicros(micros) : micros;
  }

  static long wallMicros(LongSupplier clock) {
    return toWall(clock, clock.getAsLong());
  }
}
