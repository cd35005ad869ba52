package dev.headgate.engine.counter;

import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps some of the memory for run logs free, so that any key can still get a log.
 *
 * <p>While little is left, a hand goes round the partitions, and each gives back an eighth of its
 * {@link Slab}. That is well above the step by which a slab then grows, so the work is constant for
 * each word allocated. First goes what no promise needs: expired runs, detail within 5% of a limit,
 * and spare room. If that is too little, and the partition holds more than an even share, logs are
 * collapsed, which errs towards letting through. The keys that have used least of their limit go
 * first, and keys being refused go last.
 *
 * <p>It locks one partition at a time, so its callers must hold none.
 */
final class LogReclaimer {

  /** Work starts when less than one such part of the budget is left. */
  private static final int RESERVE_PARTS = 32;

  /** A partition gives back one such part of its slab. */
  private static final int YIELD_PARTS = 8;

  /** One call starts on no further partition after so many keys. */
  private static final int SLICE_KEYS = 2048;

  private static final int REFUSED_RANK = Entry.MAX_FULLNESS + 1;

  private final ReentrantLock lock = new ReentrantLock();
  private final Partition[] partitions;
  private final Budget words;
  private int hand;

  LogReclaimer(Partition[] partitions, Budget words) {
    this.partitions = partitions;
    this.words = words;
  }

  void reclaimIfLow(long wallMicros) {
    if (words.left() < reserve()) {
      reclaim(wallMicros);
    }
  }

  private void reclaim(long wallMicros) {
    // Threads wait for the one at work only when they would otherwise use up the reserve.
    if (words.left() < reserve() / 2) {
      lock.lock();
    } else if (!lock.tryLock()) {
      return;
    }
    try {
      int visited = 0;
      for (int i = 0; i < partitions.length && visited < SLICE_KEYS; i++) {
        if (words.left() >= reserve()) {
          return;
        }
        visited += visit(partitions[hand], wallMicros);
        hand = (hand + 1) % partitions.length;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Returns how many entries it looked at. */
  private int visit(Partition partition, long wallMicros) {
    partition.lockAt(wallMicros);
    try {
      int keys = partition.table().size();
      int slabWords = partition.slabWords();
      if (slabWords == 0) {
        return 0;
      }
      long evenShare = (words.total() - reserve()) / partitions.length;
      long most = Math.max(slabWords, evenShare);
      int[] wordsByRank = new int[REFUSED_RANK + 1];
      partition.trimLogs(() -> wordsByRank[rank(partition)] += partition.log().wordsNeeded());
      partition.packLogs(collapseDownTo(most - most / YIELD_PARTS, partition, wordsByRank));
      return keys;
    } finally {
      partition.unlock();
    }
  }

  /** Returns how many words the remaining logs need. */
  private static int collapseDownTo(long mostWords, Partition partition, int[] wordsByRank) {
    RunLog log = partition.log();
    // Ranks above the last are kept whole, and it keeps as many words as there is room for.
    int last = REFUSED_RANK;
    long room = mostWords;
    while (last >= 0 && wordsByRank[last] <= room) {
      room -= wordsByRank[last--];
    }
    for (boolean found = last >= 0 && partition.firstLog(); found; found = partition.nextLog()) {
      int rank = rank(partition);
      if (rank == last && log.wordsNeeded() <= room) {
        room -= log.wordsNeeded();
      } else if (rank <= last) {
        partition.windowMeter().collapse();
      }
    }
    return (int) (mostWords - room);
  }

  /** How much the log in view has to lose. */
  private static int rank(Partition partition) {
    Entry entry = partition.table().entry();
    RunLog log = partition.log();
    if (entry.refused()) {
      return REFUSED_RANK;
    }
    // The entry's fullness dates from its latest request, and runs may have expired since.
    return log.limit() == 0
        ? entry.fullness()
        : Entry.fullnessOf(Math.min(log.total(), log.limit()), log.limit());
  }

  private long reserve() {
    return words.total() / RESERVE_PARTS;
  }
}
