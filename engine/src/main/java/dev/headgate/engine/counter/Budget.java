package dev.headgate.engine.counter;

import java.util.concurrent.atomic.AtomicLong;

/** An amount that all partitions draw on, and that is never overdrawn. */
final class Budget {

  private final long total;
  private final AtomicLong taken = new AtomicLong();

  Budget(long total) {
    this.total = total;
  }

  boolean take(long amount) {
    long before;
    do {
      before = taken.get();
      if (amount > total - before) {
        return false;
      }
    } while (!taken.compareAndSet(before, before + amount));
    return true;
  }

  void giveBack(long amount) {
    if (amount != 0) {
      taken.addAndGet(-amount);
    }
  }

  long total() {
    return total;
  }

  long taken() {
    return taken.get();
  }
}
