package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.engine.counter.Charge;

/** The limiter in this process, and what it can do for the node beyond counting. Thread-safe. */
public interface LocalOwner extends Owner {
  /** Answers from whatever it holds of the key, as its owner, its standby or neither. */
  void peekAtCopy(Charge look);

  /** Serves other nodes' charges, if any wait, so that they get ahead of a new request. */
  void serveWaitingCharges();

  SpentKeys spentKeys();
}
