package dev.headgate.engine.counter;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * All or part of a partition, apart from any clock: its times are relative to the stamp. An entry
 * that was ever reset comes with its latest reset, which shows that it was counted after it.
 *
 * @param stampMicros the wall clock when it was taken
 */
record Snapshot(
    int partition, long stampMicros, Map<Long, Reset> resets, List<SavedEntry> entries) {

  /** Takes everything from a locked partition. */
  static Snapshot ofAll(int index, Partition partition) {
    List<SavedEntry> entries = new ArrayList<>();
    Table table = partition.table();
    for (boolean found = table.first(); found; found = table.next()) {
      save(partition, entries);
    }
    return of(index, partition, partition.journal().resets(), entries);
  }

  /** Takes from a locked partition what changed since this was last called, if anything did. */
  static Optional<Snapshot> ofChanges(int index, Partition partition) {
    Journal journal = partition.journal();
    if (journal.isUnchanged()) {
      return Optional.empty();
    }
    List<SavedEntry> entries = new ArrayList<>();
    Table table = partition.table();
    boolean listed =
        journal.drainChanges(
            id -> {
              if (table.find(id)) {
                saveIfChanged(partition, entries);
              } else {
                entries.add(SavedEntry.removed(id));
              }
            });
    for (boolean found = !listed && table.first(); found; found = table.next()) {
      saveIfChanged(partition, entries);
    }
    Map<Long, Reset> resets = journal.drainNewResets();
    for (SavedEntry entry : entries) {
      resets.computeIfAbsent(entry.id(), journal::resetOf);
    }
    return Optional.of(of(index, partition, resets, entries)).filter(changes -> !changes.isEmpty());
  }

  boolean isEmpty() {
    return resets.isEmpty() && entries.isEmpty();
  }

  private static Snapshot of(
      int index, Partition partition, Map<Long, Reset> resets, List<SavedEntry> entries) {
    SteadyClock clock = partition.clock();
    resets.values().removeIf(reset -> reset.expired(clock.now()));
    resets.replaceAll((id, reset) -> reset.shifted(-clock.now()));
    return new Snapshot(index, clock.wall(), resets, entries);
  }

  private static void saveIfChanged(Partition partition, List<SavedEntry> entries) {
    Entry entry = partition.table().entry();
    if (entry.changed()) {
      entry.setChanged(false);
      save(partition, entries);
    }
  }

  private static void save(Partition partition, List<SavedEntry> entries) {
    Entry entry = partition.table().entry();
    if (!entry.held() && !entry.expired(partition.clock().now())) {
      entries.add(partition.meter().save());
    }
  }
}
