package dev.headgate.engine.counter;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a partition remembers for the sake of exports: its latest resets, and what has changed. Its
 * memory is set aside from that for run logs; all journals together take under half of the least
 * that a store has for those.
 */
final class Journal {

  private static final int MAX_RESETS = 128;
  private static final int MAX_LISTED_CHANGES = 1024;
  private static final long[] NO_IDS = {};

  /** A reset with its id, and its nodes and slots in both maps. */
  private static final int WORDS_PER_RESET = 22;

  private final Budget words;
  private final Map<Long, Reset> resets = new LinkedHashMap<>();
  private final Map<Long, Reset> newResets = new HashMap<>();
  private long[] changedIds = NO_IDS;
  private int changes;

  // False until somebody asks for changes, and whenever there are too many to list.
  private boolean listing;

  private int wordsSetAside;

  Journal(Budget words) {
    this.words = words;
  }

  void noteChange(Entry entry) {
    if (entry.changed()) {
      return;
    }
    entry.setChanged(true);
    listing &= changes < MAX_LISTED_CHANGES;
    if (listing) {
      if (changes == changedIds.length) {
        changedIds = Arrays.copyOf(changedIds, Math.max(8, 2 * changes));
        account();
      }
      changedIds[changes++] = entry.id();
    }
  }

  boolean isUnchanged() {
    return listing && changes == 0 && newResets.isEmpty();
  }

  /** Starts a new list. Returns false if the old one was incomplete, and so was not passed on. */
  boolean drainChanges(LongConsumer ids) {
    boolean complete = listing;
    if (complete) {
      Arrays.stream(changedIds, 0, changes).forEach(ids);
    }
    changes = 0;
    listing = true;
    return complete;
  }

  void noteReset(long id, Reset reset) {
    resets.remove(id);
    resets.put(id, reset);
    newResets.put(id, reset);
    if (resets.size() > MAX_RESETS) {
      Long eldest = resets.keySet().iterator().next();
      resets.remove(eldest);
      newResets.remove(eldest);
    }
    account();
  }

  @Nullable Reset resetOf(long id) {
    return resets.isEmpty() ? null : resets.get(id);
  }

  Map<Long, Reset> resets() {
    return new LinkedHashMap<>(resets);
  }

  Map<Long, Reset> drainNewResets() {
    Map<Long, Reset> drained = new LinkedHashMap<>(newResets);
    newResets.clear();
    return drained;
  }

  void sweep(long now) {
    resets.values().removeIf(reset -> reset.expired(now));
    newResets.keySet().retainAll(resets.keySet());
    account();
  }

  void clear() {
    resets.clear();
    newResets.clear();
    changedIds = NO_IDS;
    changes = 0;
    listing = false;
    account();
  }

  private void account() {
    int held = changedIds.length + resets.size() * WORDS_PER_RESET;
    words.setAside(held - wordsSetAside);
    wordsSetAside = held;
  }
}
