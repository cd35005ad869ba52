package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Partitions;
import java.util.BitSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The partitions that this limiter serves, and the epoch in which the others let it. A limiter that
 * may have been replaced without knowing it starts a new epoch with none: so it serves no charge
 * that was sent before, and nothing at all until the others have caught it up. Thread-safe.
 */
final class OwnedPartitions {
  private static final Logger log = LoggerFactory.getLogger(OwnedPartitions.class);

  /** The cluster drops a member after 5 s without its heartbeat, which comes once a second. */
  private static final long MAX_PAUSE_MICROS = 3_500_000;

  private final CounterStore store;
  private final Runnable onChange;
  private final BitSet open = new BitSet();
  private volatile long epoch = 1;
  private volatile long awakeMicros = Long.MAX_VALUE;

  /** The listener must not block. */
  OwnedPartitions(CounterStore store, Runnable onChange) {
    this.store = store;
    this.onChange = onChange;
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      store.setOpen(partition, false);
    }
  }

  long epoch() {
    return epoch;
  }

  /** Notes that the process is running. */
  synchronized void tick(long nowMicros) {
    if (nowMicros - awakeMicros > MAX_PAUSE_MICROS) {
      log.warn(
          "This limiter stood still for {} ms, so it asks the others for its partitions again",
          (nowMicros - awakeMicros) / 1_000);
      startNewEpoch();
    }
    awakeMicros = nowMicros;
  }

  /** After a pause any thread may wake first, so each asks before it acts as an owner. */
  void fenceIfPaused(long nowMicros) {
    if (nowMicros - awakeMicros > MAX_PAUSE_MICROS) {
      tick(nowMicros);
    }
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
      set(partition, true);
    }
  }

  synchronized void close(int partition) {
    set(partition, false);
  }

  synchronized void startNewEpoch() {
    closeAll();
    epoch = epoch + 1;
    onChange.run();
  }

  synchronized void closeAll() {
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      close(partition);
    }
  }

  private void set(int partition, boolean serves) {
    if (open.get(partition) != serves) {
      open.set(partition, serves);
      store.setOpen(partition, serves);
      onChange.run();
    }
  }
}
