package dev.headgate.cluster.counting.store;

import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * What a copy of a store, on disk or on another node, has yet to be told. Once a partition's
 * changes outweigh the partition, or its share of the heap, they are dropped, and all of it is due
 * instead: so a backlog never grows much beyond its store. Thread-safe.
 */
public final class Backlog {
  private static final int MIN_BYTES_KEPT = 4096;
  private static final long MAX_BYTES_KEPT = HeapShare.bytes(128) / Partitions.COUNT;

  private final CounterStore store;
  private final List<List<Checkpoint>> changes = new ArrayList<>();
  private final long[] changeBytes = new long[Partitions.COUNT];
  private final long[] wholeBytes = new long[Partitions.COUNT];
  private final BitSet dueWhole = new BitSet();

  public Backlog(CounterStore store) {
    this.store = store;
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      changes.add(new ArrayList<>());
    }
  }

  public synchronized void add(Checkpoint change) {
    int partition = change.partition();
    changeBytes[partition] += change.export().length;
    if (dueWhole.get(partition)
        || changeBytes[partition]
            > Math.min(wholeBytes[partition], MAX_BYTES_KEPT) + MIN_BYTES_KEPT) {
      addWhole(partition);
    } else {
      changes.get(partition).add(change);
    }
  }

  public synchronized void addWhole(int partition) {
    clear(partition);
    dueWhole.set(partition);
  }

  public synchronized void clear(int partition) {
    changes.get(partition).clear();
    changeBytes[partition] = 0;
    dueWhole.clear(partition);
  }

  public synchronized boolean isEmpty() {
    return dueWhole.isEmpty() && changes.stream().allMatch(List::isEmpty);
  }

  /** Takes what is due for a partition, oldest first. */
  public synchronized List<Checkpoint> take(int partition, long nowMicros) {
    List<Checkpoint> due = List.copyOf(changes.get(partition));
    if (dueWhole.get(partition)) {
      Checkpoint whole = Checkpoint.ofWhole(store, partition, nowMicros);
      wholeBytes[partition] = whole.export().length;
      due = List.of(whole);
    }
    clear(partition);
    return due;
  }
}
