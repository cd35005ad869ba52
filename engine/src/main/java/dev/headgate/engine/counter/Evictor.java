package dev.headgate.engine.counter;

/**
 * Makes room in a full store.
 *
 * <p>A hand goes round all partitions, since the cap is on their sum. For each key needed it passes
 * a few entries and drops those that have expired; if none has, it drops the one with least to
 * lose. First to go are idle keys, the emptiest first. Then come keys seen lately, so that a
 * newcomer lasts long enough to reach its limit, and keys that have spent theirs. Last are keys
 * being refused, and before it takes one of those the hand looks much further. Held concurrency
 * slots never go.
 *
 * <p>A dropped key's place goes straight to the caller. If it went back to the budget, another
 * thread could take it first.
 *
 * <p>It locks one partition at a time, so its callers must hold none. Nor may they hold places, for
 * which another caller could be waiting.
 */
final class Evictor {

  private static final int SAMPLE = 16;
  private static final int LONG_SAMPLE = 512;

  /** Refused keys can fill the store, and then long searches must not become the rule. */
  private static final int MEAN_SAMPLE = 2 * SAMPLE;

  private static final int MAX_CREDIT = 16 * LONG_SAMPLE;

  /** The hand goes round once per cap / SAMPLE new keys, so this protects a quarter of the keys. */
  private static final int RECENT_ROUNDS = 4;

  private static final int FULLNESS_STEP = Entry.MAX_IDLE + 1;
  private static final int RECENT = FULLNESS_STEP * (Entry.MAX_FULLNESS + 1);
  private static final int REFUSED = 2 * RECENT;
  private static final int HELD = Integer.MAX_VALUE;

  private final Partition[] partitions;
  private final Budget keys;
  private long evictions;

  private int handPartition;
  private long handId;

  /** How many entries searches may still pass, beyond the mean. */
  private int credit = MAX_CREDIT;

  // The search in progress.
  private int seen;
  private int freed;
  private long held;
  private int victimWorth;
  private int victimPartition;
  private long victimId;

  Evictor(Partition[] partitions, Budget keys) {
    this.partitions = partitions;
    this.keys = keys;
  }

  synchronized long evictions() {
    return evictions;
  }

  /**
   * Draws so many places from the budget of keys, which the caller then fills or gives back.
   *
   * @return false, with none drawn, if held slots leave too few
   */
  synchronized boolean reserve(int count, long wallMicros) {
    if (count > keys.total()) {
      return false;
    }
    int reserved = 0;
    while (reserved < count) {
      if (keys.take(1)) {
        reserved++;
        continue;
      }
      searchOnce(wallMicros);
      if (freed > 0) {
        reserved += freed;
      } else if (victimWorth != HELD) {
        reserved += evictVictim() ? 1 : 0;
      } else if (keys.total() - held < count) {
        keys.giveBack(reserved);
        return false;
      }
      // Otherwise the missing places are with threads that are about to fill them.
    }
    keys.giveBack(reserved - count);
    return true;
  }

  /** Ends with expired keys freed, or a victim, or after a whole round that met only held slots. */
  private void searchOnce(long wallMicros) {
    seen = 0;
    freed = 0;
    held = 0;
    victimWorth = HELD;
    // The hand may start in the middle of a partition, which it then visits twice.
    for (int i = 0; i <= partitions.length && searching(); i++) {
      Partition partition = partitions[handPartition];
      partition.lockAt(wallMicros);
      try {
        held += i == 0 ? 0 : partition.heldKeys();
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
        handPartition = (handPartition + 1) % partitions.length;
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
        evictions++;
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
