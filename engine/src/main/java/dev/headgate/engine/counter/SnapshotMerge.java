package dev.headgate.engine.counter;

/** Takes a snapshot into a partition, one entry and one hold of the lock at a time. */
final class SnapshotMerge {

  private final Snapshot snapshot;
  private final Partition partition;
  private final Budget keys;
  private final long wallMicros;
  private final long sinceMicros;
  private final boolean mirrors;

  /** Whether the evictor has handed over a place that no entry fills yet. */
  private boolean reserved;

  SnapshotMerge(
      Snapshot snapshot,
      Partition partition,
      Budget keys,
      long wallMicros,
      long sinceMicros,
      boolean mirrors) {
    this.mirrors = mirrors;
    this.snapshot = snapshot;
    this.partition = partition;
    this.keys = keys;
    this.wallMicros = wallMicros;
    this.sinceMicros = Math.max(0, Math.min(sinceMicros, Entry.MAX_MICROS));
  }

  void run(Evictor evictor, LogReclaimer reclaimer) {
    long takenAt;
    partition.lockAt(wallMicros);
    try {
      takenAt = partition.clock().now() - sinceMicros;
      snapshot.resets().forEach((id, reset) -> mergeReset(id, reset.shifted(takenAt)));
    } finally {
      partition.unlock();
    }
    for (SavedEntry saved : snapshot.entries()) {
      reclaimer.reclaimIfLow(wallMicros);
      if (!mergeLocked(saved, takenAt) && evictor.reserve(1, wallMicros)) {
        reserved = true;
        mergeLocked(saved, takenAt);
      }
    }
  }

  private boolean mergeLocked(SavedEntry saved, long takenAt) {
    partition.lock();
    try {
      return mergeEntry(saved, takenAt);
    } finally {
      keys.giveBack(reserved ? 1 : 0);
      reserved = false;
      partition.unlock();
    }
  }

  private void mergeReset(long id, Reset theirs) {
    Reset ours = partition.journal().resetOf(id);
    if (ours != null && (ours.mark() == theirs.mark() || ours.time() - theirs.time() > 0)) {
      return;
    }
    partition.journal().noteReset(id, theirs);
    if (partition.table().find(id)) {
      partition.meter().forgetUpTo(theirs.time());
      noteOutcome();
    }
  }

  /** Returns false if the entry needs room that the store does not have. */
  private boolean mergeEntry(SavedEntry whole, long takenAt) {
    if (mirrors && partition.table().find(whole.id())) {
      partition.remove();
    }
    Reset ours = partition.journal().resetOf(whole.id());
    Reset theirs = snapshot.resets().get(whole.id());
    SavedEntry saved = whole;
    if (ours != null && (theirs == null || theirs.mark() != ours.mark())) {
      saved = whole.youngerThan(takenAt - ours.time());
    }
    long since = partition.clock().now() - takenAt;
    if (!saved.livesAfter(since)) {
      return true;
    }
    int kind = Entry.kindOf(saved.traits());
    if (!partition.table().find(saved.id())) {
      if (!reserved && !keys.take(1)) {
        return false;
      }
      reserved = false;
      partition.insert(saved.id(), kind);
    }
    if (partition.table().entry().kind() == kind) {
      partition.meter().merge(saved, since);
      noteOutcome();
    }
    return true;
  }

  private void noteOutcome() {
    if (partition.meter().blank()) {
      partition.remove();
    } else if (!mirrors) {
      partition.journal().noteChange(partition.table().entry());
    }
  }
}
