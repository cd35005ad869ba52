package dev.headgate.engine.counter;

import java.util.concurrent.atomic.AtomicLong;

/** An amount that all partitions draw on. {@link #take} never overdraws it. */
final class Budget {

  private final AtomicLong total;
  private final AtomicLong taken = new AtomicLong();

  Budget(long total) {
    this.total = new AtomicLong(total);
  }

  boolean take(long amount) {
    long before;
    do {
      before = taken.get();
      if (amount > total() - before) {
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

  /** Lowers the total for a use that cannot be refused, or raises it again if negative. */
  void setAside(long amount) {
    if (amount != 0) {
      total.addAndGet(-amount);
    }
  }

  long total() {
    return total.get();
  }

  long left() {
    return total() - taken();
  }

  long taken() {
    return taken.get();
  }
}
