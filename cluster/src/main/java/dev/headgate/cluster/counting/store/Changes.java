package dev.headgate.cluster.counting.store;

import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Partitions;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;

/** A store reports each change once; this passes it on to every copy. Thread-safe. */
public final class Changes {
  private final CounterStore store;
  private final LongSupplier clockMicros;
  private final List<Backlog> backlogs = new CopyOnWriteArrayList<>();

  public Changes(CounterStore store, LongSupplier clockMicros) {
    this.store = store;
    this.clockMicros = clockMicros;
  }

  /** A backlog that gets every change from now on. */
  public Backlog newBacklog() {
    Backlog backlog = new Backlog(store);
    backlogs.add(backlog);
    return backlog;
  }

  /** Adds what has changed since the last call to the backlogs. */
  public synchronized void collect() {
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      long now = clockMicros.getAsLong();
      byte[] export = store.exportChanges(partition, now).orElse(null);
      if (export != null) {
        Checkpoint change = new Checkpoint(partition, false, now, export);
        backlogs.forEach(backlog -> backlog.add(change));
      }
    }
  }

  /** Has every copy take all of a partition, part of which came by a way that is no change. */
  public void renew(int partition) {
    backlogs.forEach(backlog -> backlog.addWhole(partition));
  }
}
