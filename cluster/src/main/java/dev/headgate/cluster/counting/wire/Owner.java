package dev.headgate.cluster.counting.wire;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.List;

/** A limiter, as callers in its own process see it. Thread-safe. */
public interface Owner {
  /**
   * Applies all of the charges or none. They are unavailable if a key is not this limiter's.
   *
   * @param holder names the event loop that is given any concurrency slots
   */
  Outcome charge(long holder, List<Charge> charges);

  /** Corrects the slots that a holder has here, and renews its lease on them. */
  void restate(long holder, List<Holding> holdings);
}
