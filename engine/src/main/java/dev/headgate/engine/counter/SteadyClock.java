package dev.headgate.engine.counter;

/**
 * Turns readings of the wall clock into a time that never runs backwards.
 *
 * <p>A small step back, such as threads that read the clock in one order and take the lock in
 * another, holds time still until the wall catches up. After a larger one, time carries on from
 * where it stood, so no key is freed and none waits for the old reading to come round again. A step
 * that passes the highest reading so far counts only from there, so setting the clock back and
 * forth gains nothing.
 */
final class SteadyClock {

  private static final long JITTER_MICROS = 1_000_000;

  private boolean started;
  private long now;
  private long wall;
  private long heldMicros;
  private long belowPeakMicros;
  private long calendarOffsetMicros;

  void read(long wallMicros) {
    long step = started ? wallMicros - wall : 0;
    started = true;
    if (step < 0 && step >= -JITTER_MICROS) {
      heldMicros = -step;
      return;
    }
    heldMicros = 0;
    wall = wallMicros;
    // Nothing outlives MAX_MICROS, so a longer step would change nothing but the odds of overflow.
    step = Math.max(-Entry.MAX_MICROS, Math.min(step, 2 * Entry.MAX_MICROS));
    now += step >= belowPeakMicros ? step - belowPeakMicros : Math.max(step, 0);
    belowPeakMicros = Math.max(0, belowPeakMicros - step);
  }

  /** Microseconds from an arbitrary origin. */
  long now() {
    return now;
  }

  /** The wall clock's reading at {@link #now}. */
  long wall() {
    return wall;
  }

  /** The time that calendar windows go by. */
  long calendar() {
    return wall + calendarOffsetMicros;
  }

  /** Returns by how much this moves {@link #calendar}. */
  long setCalendarOffset(long micros) {
    long step = micros - calendarOffsetMicros;
    calendarOffsetMicros = micros;
    return step;
  }

  /** How far the wall clock must move for this one to move by so much. */
  long onWall(long micros) {
    if (micros == 0) {
      return 0;
    }
    return micros + heldMicros + (micros >= belowPeakMicros ? belowPeakMicros : 0);
  }
}
