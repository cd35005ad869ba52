package dev.headgate.engine.counter;

/**
 * The memory that a counter was reset, so that a merge does not bring its old count back.
 *
 * @param mark tells this reset from others of the same counter, on whichever node's clock
 * @param time on the partition's clock; in a {@link Snapshot}, relative to its stamp
 * @param lifeMicros how long a count from before the reset could last
 */
record Reset(long mark, long time, long lifeMicros) {

  Reset shifted(long micros) {
    return new Reset(mark, time + micros, lifeMicros);
  }

  boolean expired(long now) {
    return now - time >= lifeMicros;
  }
}
