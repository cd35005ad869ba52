package dev.headgate.rules.internal.transit;

import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** The accounts of one event loop, in the order in which they would be evicted. */
final class LoopAccounts {
  /** Time for the evicted to finish closing, which is when their memory is really free. */
  private static final long SETTLE_MILLIS = 10;

  private final TransitBudget budget;
  private final EventExecutor loop;
  private final AtomicBoolean evictionDue = new AtomicBoolean();

  /** Those that hold bytes, the one that has been stalled longest first. */
  private final Set<Account> holders = new LinkedHashSet<>();

  private List<Runnable> afterEviction = new ArrayList<>();
  private long heldBytes;
  private long readingBytes;

  LoopAccounts(TransitBudget budget, EventExecutor loop) {
    this.budget = budget;
    this.loop = loop;
  }

  /** How full the budget is, from 0, with 1 for all of it. */
  double load() {
    return (double) budget.usedBytes() / budget.limitBytes();
  }

  /** The same once the reads in flight have come in, if the other loops have as many. */
  double expectedLoad() {
    return load() + (double) readingBytes * budget.loopCount() / budget.limitBytes();
  }

  void addReading(long bytes) {
    readingBytes += bytes;
  }

  void changed(Account account, long bytesBefore, long bytesNow) {
    if (bytesBefore == 0) {
      holders.add(account);
    } else if (bytesNow == 0) {
      holders.remove(account);
    }
    heldBytes += bytesNow - bytesBefore;
    budget.add(bytesNow - bytesBefore);
  }

  void moveToBack(Account account) {
    holders.remove(account);
    holders.add(account);
  }

  void afterEviction(Runnable action) {
    afterEviction.add(action);
    evictSoon();
  }

  /** Called from any loop. Evicting is a task of its own, so no handler is closed while it runs. */
  void evictSoon() {
    if (!evictionDue.getAndSet(true) && !loop.isShuttingDown()) {
      loop.execute(this::evict);
    }
  }

  /**
   * Goes an eighth below the limit, so that the next read does not overdraw it again. A loop that
   * holds less than its share is not the cause, and keeps what it has.
   */
  private void evict() {
    evictionDue.set(false);
    long target = budget.limitBytes() - budget.limitBytes() / 8;
    while (budget.usedBytes() > target && heldBytes > target / budget.loopCount()) {
      budget.countEviction();
      holders.iterator().next().evict();
    }
    List<Runnable> due = afterEviction;
    afterEviction = new ArrayList<>();
    var unused =
        loop.schedule(() -> due.forEach(Runnable::run), SETTLE_MILLIS, TimeUnit.MILLISECONDS);
  }
}
