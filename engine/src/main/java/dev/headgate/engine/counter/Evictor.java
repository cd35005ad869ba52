package dev.headgate.engine.counter;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Makes room in a full store, for several threads at once.
 *
 * <p>Each thread searches with an {@link EvictionHand} that it has locked. The hands share one
 * round of all partitions, since the cap is on their sum: a hand that has finished a partition
 * takes the next that none has had. So they seldom meet, and a key ages once a round however many
 * are at work.
 *
 * <p>A dropped key's place goes straight to the caller. If it went back to the budget, another
 * thread could take it first.
 *
 * <p>It locks one partition at a time, so its callers must hold none. Nor may they hold places, for
 * which another caller could be waiting.
 */
final class Evictor {

  private static final int HANDS = 16;

  private final Partition[] partitions;
  private final Budget keys;
  private final EvictionHand[] hands = new EvictionHand[HANDS];
  private final ReentrantLock[] locks = new ReentrantLock[HANDS];
  private final AtomicInteger round = new AtomicInteger();
  private final LongAdder evictions = new LongAdder();

  /** Only its holder may keep places while it waits for more, or two could wait for each other. */
  private final Object scarcity = new Object();

  Evictor(Partition[] partitions, Budget keys) {
    this.partitions = partitions;
    this.keys = keys;
    Arrays.setAll(hands, i -> new EvictionHand(partitions, keys, this::nextPartition, evictions));
    Arrays.setAll(locks, i -> new ReentrantLock());
  }

  long evictions() {
    return evictions.sum();
  }

  /**
   * Draws so many places from the budget of keys, which the caller then fills or gives back.
   *
   * @return false, with none drawn, if held slots leave too few
   */
  boolean reserve(int count, long wallMicros) {
    if (count > keys.total()) {
      return false;
    }
    int index = lockHand();
    try {
      if (gather(hands[index], count, wallMicros, false)) {
        return true;
      }
      synchronized (scarcity) {
        return gather(hands[index], count, wallMicros, true);
      }
    } finally {
      locks[index].unlock();
    }
  }

  /** Unless it may wait, it gives up at the first search that finds nothing to drop. */
  private boolean gather(EvictionHand hand, int count, long wallMicros, boolean mayWait) {
    int reserved = 0;
    while (reserved < count) {
      int gained = keys.take(1) ? 1 : hand.evict(wallMicros);
      if (gained != EvictionHand.NOTHING_FOUND) {
        reserved += gained;
      } else if (!mayWait || keys.total() - heldKeys() < count) {
        keys.giveBack(reserved);
        return false;
      }
      // Otherwise the missing places are with threads that are about to fill them.
    }
    keys.giveBack(reserved - count);
    return true;
  }

  /** A thread starts at the same hand each time, so that the hand stays in its core's cache. */
  private int lockHand() {
    int first = (int) (Thread.currentThread().getId() % HANDS);
    for (int i = 0; i < HANDS; i++) {
      int index = (first + i) % HANDS;
      if (locks[index].tryLock()) {
        return index;
      }
    }
    locks[first].lock();
    return first;
  }

  private int nextPartition() {
    return Math.floorMod(round.getAndIncrement(), partitions.length);
  }

  private long heldKeys() {
    long held = 0;
    for (Partition partition : partitions) {
      partition.lock();
      try {
        held += partition.heldKeys();
      } finally {
        partition.unlock();
      }
    }
    return held;
  }
}
