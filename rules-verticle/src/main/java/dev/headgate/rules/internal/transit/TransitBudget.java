package dev.headgate.rules.internal.transit;

import io.netty.util.concurrent.EventExecutor;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * A node's one budget for bytes that have been read from a peer and not yet passed on, on the heap
 * or off it. Every connection or HTTP/2 stream has an {@link Account} with it.
 *
 * <p>The budget is kept in two ways. As it fills, reads get smaller, until a stalled peer holds
 * about 4 KB. Once it is overdrawn, those that have been stalled longest are closed.
 */
public final class TransitBudget {
  private final long limitBytes;
  private final AtomicLong usedBytes = new AtomicLong();
  private final LongAdder evictions = new LongAdder();
  private final Map<EventExecutor, LoopAccounts> loops = new ConcurrentHashMap<>();

  public TransitBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** Call it on that event loop. The action must free all that the account holds. */
  public Account open(EventExecutor loop, Runnable onEviction) {
    return new Account(
        loops.computeIfAbsent(loop, first -> new LoopAccounts(this, loop)), onEviction);
  }

  public long limitBytes() {
    return limitBytes;
  }

  public long usedBytes() {
    return usedBytes.get();
  }

  /** How many accounts were closed to get back within the budget. */
  public long evictions() {
    return evictions.sum();
  }

  int loopCount() {
    return loops.size();
  }

  void add(long bytes) {
    if (usedBytes.addAndGet(bytes) > limitBytes && bytes > 0) {
      loops.values().forEach(LoopAccounts::evictSoon);
    }
  }

  void countEviction() {
    evictions.increment();
  }
}
