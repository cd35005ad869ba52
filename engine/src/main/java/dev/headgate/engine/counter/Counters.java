package dev.headgate.engine.counter;

import java.util.List;

/** The counters as a decision sees them, whether they are in this process or another. */
public interface Counters {

  /** What became of a set of charges. */
  enum Outcome {
    /** Every charge was applied. */
    PASSED,
    /** Some charge {@link Charge#refuses}, so none was applied. */
    REFUSED,
    /** The counters could not be reached: the charges have no answers. */
    UNAVAILABLE
  }

  /** Hears the outcome, on the thread that asked. */
  interface Listener {
    void charged(Outcome outcome);
  }

  /**
   * Judges every charge against the counts as they are, then applies all of them or none. At most
   * one charge of a set may change a given counter and key. The listener may be called before this
   * method returns.
   */
  void charge(List<Charge> charges, Listener listener);

  /** The same from a caller that has just read the node's clock, which saves a second reading. */
  default void chargeAt(long nowMicros, List<Charge> charges, Listener listener) {
    charge(charges, listener);
  }

  /**
   * Whether a set is applied in one step. If not, only its charges on one key are, and others can
   * see those until they are refunded because a later key refused.
   */
  default boolean isAtomic() {
    return false;
  }
}
