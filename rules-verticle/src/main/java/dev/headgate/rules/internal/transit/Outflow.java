package dev.headgate.rules.internal.transit;

import io.vertx.core.Future;
import java.util.function.IntConsumer;

/** The writes to one peer that its socket has not yet taken. */
public final class Outflow {
  private final Account account;
  private final IntConsumer onSent;
  private long unsentBytes;

  /** The callback gets the weight of each write that had to wait, even one that failed. */
  public Outflow(Account account, IntConsumer onSent) {
    this.account = account;
    this.onSent = onSent;
  }

  /** Counts a write until it is done. Returns whether it has to wait. */
  public boolean track(int weight, Future<Void> written) {
    if (written.isComplete()) {
      account.sent(weight);
      return false;
    }
    unsentBytes += weight;
    account.add(weight);
    written.onComplete(
        done -> {
          unsentBytes -= weight;
          account.remove(weight);
          account.sent(weight);
          onSent.accept(weight);
        });
    return true;
  }

  /** Whether the source should pause until more has been sent. */
  public boolean isFull() {
    return unsentBytes >= Account.MIN_WINDOW_BYTES && unsentBytes >= account.windowBytes();
  }
}
