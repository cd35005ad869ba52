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
 * <p>It locks one partition at a time, so its callers must hold none.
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
  private boolean freed;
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

  /** Returns whether there was room for so many keys; another thread may take it first. */
  synchronized boolean makeRoom(int count, long wallMicros) {
    boolean possible = count <= keys.total();
    while (possible && keys.total() - keys.taken() < count) {
      possible = freeSome(wallMicros);
    }
    return keys.total() - keys.taken() >= count;
  }

  private boolean freeSome(long wallMicros) {
    seen = 0;
    freed = false;
    victimWorth = HELD;
    for (int i = 0; i <= partitions.length && searching(); i++) {
      Partition partition = partitions[handPartition];
      partition.lockAt(wallMicros);
      try {
        search(partition);
      } finally {
        partition.unlock();
      }
    }
    credit = Math.max(0, Math.min(MAX_CREDIT, credit + MEAN_SAMPLE - seen));
    if (!freed && victimWorth != HELD) {
      evictVictim();
      return true;
    }
    return freed;
  }

  private boolean searching() {
    int longest = victimWorth == HELD ? LONG_SAMPLE : Math.min(LONG_SAMPLE, MEAN_SAMPLE + credit);
    int wanted = freed || victimWorth < REFUSED ? SAMPLE : longest;
    return seen < Math.min(wanted, keys.total());
  }

  private void search(Partition partition) {
    Table table = partition.table();
    Entry entry = table.entry();
    while (searching()) {
      if (!table.findAfter(handId)) {
        handPartition = (handPartition + 1) % partitions.length;
        handId = 0;
        return;
      }
      seen++;
      handId = entry.id();
      if (entry.expired(partition.clock().now())) {
        partition.remove();
        freed = true;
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

  private void evictVictim() {
    Partition partition = partitions[victimPartition];
    partition.lock();
    try {
      // A request may have raised its worth since the hand passed.
      if (partition.table().find(victimId) && worth(partition.table().entry()) <= victimWorth) {
        partition.remove();
        evictions++;
      }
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
