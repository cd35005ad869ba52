package dev.headgate.engine.counter;

import java.util.List;
import java.util.function.LongSupplier;

/** The counters of one process. Thread-safe. Times are microseconds since the Unix epoch. */
public final class CounterStore {

  private static final int BYTES_PER_KEY = 128;

  public CounterStore(long maxKeys) {
    if (maxKeys < 1) {
      throw new IllegalArgumentException("The cap on keys must be at least 1, not " + maxKeys);
    }
  }

  /** The cap on keys under which a store stays within this much memory. */
  public static long keysThatFit(long bytes) {
    return Math.max(1, bytes / BYTES_PER_KEY);
  }

  /** Answers every charge, then applies all of them (true) or none (false). */
  public boolean apply(List<Charge> charges, long nowMicros) {
    if (charges.isEmpty()) {
      return true;
    }
    throw new UnsupportedOperationException("The tables are not built yet");
  }

  /** This store as a decision sees it. The listener is called before the charge returns. */
  public Counters at(LongSupplier clockMicros) {
    return (charges, listener) ->
        listener.charged(
            apply(charges, clockMicros.getAsLong())
                ? Counters.Outcome.PASSED
                : Counters.Outcome.REFUSED);
  }

  /**
   * Drops expired keys from the next slice of the store, in a time that suits an event loop.
   *
   * @return whether this call finished a pass over the whole store
   */
  public boolean sweep(long nowMicros) {
    return true;
  }

  /** The number of counters held. */
  public long size() {
    return 0;
  }

  /** How many counters were dropped for room while they still counted something. */
  public long evictions() {
    return 0;
  }
}
