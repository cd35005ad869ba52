package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Entry.WORDS;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

/**
 * One partition's entries, in one array.
 *
 * <p>This is linear probing with the entries kept in order of id. Ids are uniform, and an id's home
 * slot grows with the id, so a miss ends as early as a hit even in a crowded table, the array may
 * have any length, resizing is one sequential copy, and an id marks a place in a scan whatever
 * moves meanwhile. Nothing wraps round: the last entries spill into a tail, which always ends with
 * an empty slot.
 */
final class Table {

  private static final int MIN_SLOTS = 4;
  private static final int TAIL_SLOTS = 4;
  private static final double MAX_LOAD = 0.88;
  private static final double MIN_LOAD_AFTER_RESIZE = 0.68;
  private static final double MAX_LOAD_AFTER_RESIZE = 0.76;
  private static final double MIN_LOAD = 0.36;

  /** The load at which a key takes the 48 bytes that {@link CounterStore#keysThatFit} allows. */
  private static final double MIN_TIGHT_LOAD = 2.0 / 3;

  /** Spares a small table from shrinking and growing every few keys. */
  private static final int TIGHT_SPARE_KEYS = 16;

  private static final long[] EMPTY = new long[WORDS];

  private final Entry entry = new Entry(EMPTY);
  private long[] words = EMPTY;
  private int slots;
  private int size;

  /** The view that the other methods move. */
  Entry entry() {
    return entry;
  }

  int size() {
    return size;
  }

  /** Moves to this id, if it is there. */
  boolean find(long id) {
    int at = placeOf(id);
    entry.moveTo(at);
    return words[at] == id;
  }

  /** Moves to the lowest id above this one, if there is any. */
  boolean findAfter(long id) {
    int at = placeOf(id);
    return findFrom(words[at] == id ? at + WORDS : at);
  }

  /** Moves to the first entry, if there is any. */
  boolean first() {
    return findFrom(0);
  }

  /** Moves on by one entry, if there is another. */
  boolean next() {
    return findFrom(entry.offset() + WORDS);
  }

  /** Adds a blank entry for an id that is not there, and moves to it. */
  void insert(long id) {
    if (++size > slots * MAX_LOAD) {
      resize();
    }
    int at = placeOf(id);
    int gap = at;
    while (words[gap] != 0) {
      gap += WORDS;
    }
    keepTailAfter(gap);
    System.arraycopy(words, at, words, at + WORDS, gap - at);
    clear(at);
    words[at] = id;
    entry.moveTo(at);
  }

  /** Removes the entry in view. */
  void remove() {
    int at = entry.offset();
    int end = at + WORDS;
    while (words[end] != 0 && home(words[end]) < end) {
      end += WORDS;
    }
    System.arraycopy(words, at + WORDS, words, at, end - at - WORDS);
    clear(end - WORDS);
    size--;
  }

  /** Removes entries in one pass, and gives back memory if few are left. */
  void removeIf(Predicate<Entry> doomed) {
    int free = 0;
    for (boolean found = first(); found; found = next()) {
      int from = entry.offset();
      if (doomed.test(entry)) {
        clear(from);
        size--;
        continue;
      }
      int to = Math.max(free, home(entry.id()));
      if (to != from) {
        System.arraycopy(words, from, words, to, WORDS);
        clear(from);
      }
      free = to + WORDS;
    }
    if (size == 0) {
      slots = 0;
      use(EMPTY);
    } else if (size < slots * MIN_LOAD && slots > MIN_SLOTS) {
      resize();
    }
  }

  /** Gives back memory sooner than {@link #removeIf} does, for a store that is near its cap. */
  void tighten() {
    if (size + TIGHT_SPARE_KEYS < slots * MIN_TIGHT_LOAD) {
      resize();
    }
  }

  private void resize() {
    long[] old = words;
    // Partitions fill evenly. Growing in step, they would give the collector all tables to copy at
    // once.
    double load =
        ThreadLocalRandom.current().nextDouble(MIN_LOAD_AFTER_RESIZE, MAX_LOAD_AFTER_RESIZE);
    slots = Math.max(MIN_SLOTS, (int) (size / load));
    use(new long[(slots + TAIL_SLOTS) * WORDS]);
    int free = 0;
    for (int from = 0; from < old.length; from += WORDS) {
      if (old[from] != 0) {
        int to = Math.max(free, home(old[from]));
        keepTailAfter(to);
        System.arraycopy(old, from, words, to, WORDS);
        free = to + WORDS;
      }
    }
  }

  private boolean findFrom(int offset) {
    for (int at = offset; at < words.length; at += WORDS) {
      if (words[at] != 0) {
        entry.moveTo(at);
        return true;
      }
    }
    return false;
  }

  private int placeOf(long id) {
    int at = home(id);
    while (words[at] != 0 && words[at] < id) {
      at += WORDS;
    }
    return at;
  }

  private int home(long id) {
    return (int) Math.multiplyHigh(id, 2L * slots) * WORDS;
  }

  private void keepTailAfter(int offset) {
    if (offset + WORDS == words.length) {
      use(Arrays.copyOf(words, words.length + (TAIL_SLOTS + slots / 256) * WORDS));
    }
  }

  private void clear(int offset) {
    Arrays.fill(words, offset, offset + WORDS, 0);
  }

  private void use(long[] array) {
    words = array;
    entry.attach(array);
  }
}
