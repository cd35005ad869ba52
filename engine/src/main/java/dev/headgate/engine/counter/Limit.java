package dev.headgate.engine.counter;

/**
 * What a counter is held to. It travels with each charge, so counters need no policy, and an edited
 * limit applies to what was already counted.
 *
 * @param windowMicros 0 for concurrency; 30 days, nominally, for a calendar month
 * @param burst the size of a token bucket; {@code events} for the other algorithms
 * @param maxDelayMicros how long a token bucket lets the excess wait its turn
 */
public record Limit(
    Algorithm algorithm,
    long events,
    long windowMicros,
    long burst,
    long maxDelayMicros,
    Alignment alignment) {

  /** Where a fixed window starts. */
  public enum Alignment {
    FIRST_REQUEST,
    /** On UTC boundaries of the window's length; whole weeks start on a Monday. */
    CALENDAR,
    /** On the first of each month, UTC. */
    CALENDAR_MONTH
  }
}
