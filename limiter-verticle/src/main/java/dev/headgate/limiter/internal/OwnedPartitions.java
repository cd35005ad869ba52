package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Partitions;
import java.util.BitSet;

/**
 * The partitions that this limiter serves, and the epoch in which the others let it. A limiter that
 * may have been replaced without knowing it starts a new epoch with none: so it serves no charge
 * that was sent before, and nothing at all until the others have caught it up. Thread-safe.
 */
final class OwnedPartitions {
  private final CounterStore store;
  private final BitSet open = new BitSet();
  private volatile long epoch = 1;

  OwnedPartitions(CounterStore store) {
    this.store = store;
    closeAll();
  }

  long epoch() {
    return epoch;
  }

  synchronized Standing standing() {
    return new Standing(epoch, (BitSet) open.clone());
  }

  synchronized boolean isOpen(int partition) {
    return open.get(partition);
  }

  /** Does nothing if the epoch in which the partition was granted is over. */
  synchronized void open(int partition, long grantedEpoch) {
    if (grantedEpoch == epoch) {
      open.set(partition);
      store.setOpen(partition, true);
    }
  }

  synchronized void close(int partition) {
    open.clear(partition);
    store.setOpen(partition, false);
  }

  synchronized void startNewEpoch() {
    closeAll();
    epoch++;
  }

  synchronized void closeAll() {
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      close(partition);
    }
  }
}
