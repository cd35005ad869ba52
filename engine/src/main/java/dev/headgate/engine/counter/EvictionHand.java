package dev.headgate.engine.counter;

import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntSupplier;

/**
 * One thread's search for a key to drop. Not thread-safe.
 *
 * <p>For each key needed it passes a few entries and drops those that have expired; if none has, it
 * drops the one with least to lose. First to go are idle keys, the emptiest first. Then come keys
 * seen lately, so that a newcomer lasts long enough to reach its limit, and keys that have spent
 * theirs. Last are keys being refused, and before it takes one of those the hand looks much
 * further. Held concurrency slots never go.
 */
final class EvictionHand {
  /** From {@link #evict}: the search met nothing but held slots. */
  static final int NOTHING_FOUND = -1;

  private static final int NONE = -1;

  private static final int SAMPLE = 16;
  private static final int LONG_SAMPLE = 512;

  /** Refused keys can fill the store, and then long searches must not become the rule. */
  private static final int MEAN_SAMPLE = 2 * SAMPLE;

  private static final int MAX_CREDIT = 16 * LONG_SAMPLE;

  /** The hands go round once per cap / SAMPLE new keys, so this protects a quarter of the keys. */
  private static final int RECENT_ROUNDS = 4;

  private static final int FULLNESS_STEP = Entry.MAX_IDLE + 1;
  private static final int RECENT = FULLNESS_STEP * (Entry.MAX_FULLNESS + 1);
  private static final int REFUSED = 2 * RECENT;
  private static final int HELD = Integer.MAX_VALUE;

  private final Partition[] partitions;
  private final Budget keys;
  private final IntSupplier nextPartition;
  private final LongAdder evictions;

  private int handPartition = NONE;
  private long handId;

  /** How many entries searches may still pass, beyond the mean. */
  private int credit = MAX_CREDIT;

  // The search in progress.
  private int seen;
  private int freed;
  private int victimWorth;
  private int victimPartition;
  private long victimId;

  EvictionHand(
      Partition[] partitions, Budget keys, IntSupplier nextPartition, LongAdder evictions) {
    this.partitions = partitions;
    this.keys = keys;
    this.nextPartition = nextPartition;
    this.evictions = evictions;
  }

  /**
   * Drops keys, and leaves their places in the budget drawn.
   *
   * @return how many, which is 0 if another thread got to the victim first; or {@link
   *     #NOTHING_FOUND}
   */
  int evict(long wallMicros) {
    searchOnce(wallMicros);
    if (freed > 0) {
      return freed;
    }
    if (victimWorth == HELD) {
      return NOTHING_FOUND;
    }
    return evictVictim() ? 1 : 0;
  }

  /** Ends with expired keys freed, or a victim, or after a round's worth of partitions. */
  private void searchOnce(long wallMicros) {
    seen = 0;
    freed = 0;
    victimWorth = HELD;
    // The hand may start in the middle of a partition, which it then visits twice.
    for (int i = 0; i <= partitions.length && searching(); i++) {
      if (handPartition == NONE) {
        handPartition = nextPartition.getAsInt();
      }
      Partition partition = partitions[handPartition];
      partition.lockAt(wallMicros);
      try {
        search(partition);
      } finally {
        partition.unlock();
      }
    }
    credit = Math.max(0, Math.min(MAX_CREDIT, credit + MEAN_SAMPLE - seen));
  }

  private boolean searching() {
    if (freed == 0 && victimWorth == HELD) {
      return true;
    }
    int longest = Math.min(LONG_SAMPLE, MEAN_SAMPLE + credit);
    int wanted = freed > 0 || victimWorth < REFUSED ? SAMPLE : longest;
    return seen < Math.min(wanted, keys.total());
  }

  private void search(Partition partition) {
    Table table = partition.table();
    Entry entry = table.entry();
    while (searching()) {
      if (partition.heldKeys() == table.size() || !table.findAfter(handId)) {
        handPartition = NONE;
        handId = 0;
        return;
      }
      seen++;
      handId = entry.id();
      if (entry.expired(partition.clock().now())) {
        partition.evict();
        freed++;
        continue;
      }
      int worth = worth(entry);
      if (worth < victimWorth) {
        victimWorth = worth;
        victimPartition = handPartition;
        victimId = handId;
      }
      entry.growIdle();
    }
  }

  private boolean evictVictim() {
    Partition partition = partitions[victimPartition];
    partition.lock();
    try {
      // A request may have raised its worth since the hand passed.
      if (partition.table().find(victimId) && worth(partition.table().entry()) <= victimWorth) {
        partition.evict();
        evictions.increment();
        return true;
      }
      return false;
    } finally {
      partition.unlock();
    }
  }

  private static int worth(Entry entry) {
    if (entry.held()) {
      return HELD;
    }
    int freshness = Entry.MAX_IDLE - entry.idle();
    if (entry.refused()) {
      return REFUSED + freshness;
    }
    boolean favoured = entry.idle() < RECENT_ROUNDS || entry.fullness() == Entry.MAX_FULLNESS;
    return (favoured ? RECENT : 0) + entry.fullness() * FULLNESS_STEP + freshness;
  }
}
