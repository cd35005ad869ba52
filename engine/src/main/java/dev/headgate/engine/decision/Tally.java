package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.policy.Global;
import java.time.Duration;

/**
 * A number that the engine keeps for each client, on the same counters as the limits, so that it is
 * shared, saved and bounded as they are.
 */
record Tally(long counter, Limit limit, Placement placement) {
  /** More than any tally holds: giving this back empties it. */
  static final long ALL = 1_000_000_000;

  /** Counts up, and is forgotten some time after it began. */
  static Tally streak(String name, Duration life, Global global, KeyHasher hasher) {
    return of(name, Algorithm.FIXED_WINDOW, ALL, life, ALL, global, hasher);
  }

  /** Rises to a top, and sinks by one in each interval. */
  static Tally level(String name, int top, Duration interval, Global global, KeyHasher hasher) {
    return of(name, Algorithm.TOKEN_BUCKET, 1, interval, top, global, hasher);
  }

  /** Is above zero for a time after the latest charge. */
  static Tally mark(String name, Duration life, Global global, KeyHasher hasher) {
    return of(name, Algorithm.SLIDING_WINDOW, 1, life, 1, global, hasher);
  }

  private static Tally of(
      String name,
      Algorithm algorithm,
      long events,
      Duration window,
      long burst,
      Global global,
      KeyHasher hasher) {
    return new Tally(
        hasher.hash("\ntally " + name),
        new Limit(
            algorithm, events, window.toMillis() * 1000, burst, 0, Limit.Alignment.FIRST_REQUEST),
        new Placement(global.distribution().enabled() ? Sync.EXACT : Sync.LOCAL, 1, false, true));
  }

  Charge charge(long key, long amount, Mode mode) {
    return new Charge(counter, key, limit, amount, mode).placed(placement);
  }
}
