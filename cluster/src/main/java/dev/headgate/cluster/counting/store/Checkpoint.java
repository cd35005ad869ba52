package dev.headgate.cluster.counting.store;

import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.DamagedSnapshotException;

/**
 * An export of one partition.
 *
 * @param whole all of the partition, rather than what changed since the checkpoint before
 * @param takenMicros on the clock of the node that holds this object
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Checkpoint(int partition, boolean whole, long takenMicros, byte[] export) {

  public static Checkpoint ofWhole(CounterStore store, int partition, long nowMicros) {
    return new Checkpoint(partition, true, nowMicros, store.export(partition, nowMicros));
  }

  /** Makes the store's counts the checkpoint's. */
  public void mirrorInto(CounterStore store, long nowMicros) throws DamagedSnapshotException {
    store.mirror(export, whole, nowMicros, nowMicros - takenMicros);
  }

  /** Keeps the higher count of each key. */
  public void mergeInto(CounterStore store, long nowMicros) throws DamagedSnapshotException {
    store.merge(export, nowMicros, nowMicros - takenMicros);
  }
}
