package dev.headgate.engine.counter;

/**
 * The (time, count) runs of the sliding-window entry in view, oldest first.
 *
 * <p>A lone run is the entry's own time and count. More go to a {@link Slab} block, named by the
 * entry's extra. The entry's time is then that of the latest run ever added, and its count holds
 * the block's shape, so that the first run and the last can be fetched from memory at once.
 *
 * <pre>
 * shape   wide (1) | words in the block (8) | runs (8)
 * block   (terms, sum of the counts), then (time, count) for each run
 * terms   the window's number (12) | limit (32)
 * pair    45 bits | 19 bits in one word, or a word each in a wide block
 * </pre>
 *
 * The low 45 bits of a time are enough, since it is read back as the nearest such time that is not
 * after the entry's. A block becomes wide when its sum or its span of time needs more bits.
 */
final class RunLog {

  static final int MAX_RUNS = Slab.MAX_BLOCK_WORDS / 2 - 1;

  static final int MAX_WINDOW_NUMBER = 0xfff;

  private static final int COUNT_BITS = 19;
  private static final long MAX_NARROW_COUNT = (1L << COUNT_BITS) - 1;
  private static final long MAX_NARROW_MICROS = -1L >>> COUNT_BITS;

  private static final int BYTE = 0xff;
  private static final int WORDS_SHIFT = 8;
  private static final int WIDE = 1 << 16;
  private static final int MIN_BLOCK_WORDS = 4;

  private final Entry entry;
  private final Slab slab;

  RunLog(Entry entry, Slab slab) {
    this.entry = entry;
    this.slab = slab;
  }

  int size() {
    return inline() ? Long.signum(entry.count()) : (int) entry.count() & BYTE;
  }

  long total() {
    return inline() ? entry.count() : second(block());
  }

  long time(int run) {
    if (inline()) {
      return entry.time();
    }
    long word = slab.words()[offset(run)];
    return wide() ? word : narrowTime(word, entry.time());
  }

  /** How many runs are from this time or earlier. */
  int runsUpTo(long time) {
    int size = size();
    int runs = 0;
    if (narrow()) {
      long[] words = slab.words();
      long latest = entry.time();
      for (int at = block() + 1; runs < size && narrowTime(words[at], latest) - time <= 0; at++) {
        runs++;
      }
      return runs;
    }
    while (runs < size && time(runs) - time <= 0) {
      runs++;
    }
    return runs;
  }

  long count(int run) {
    return inline() ? entry.count() : second(offset(run));
  }

  /** The events that the key was last allowed; 0 if not known, as for a lone run. */
  long limit() {
    return terms() & Entry.MAX_COUNT;
  }

  /** The meter's number for the window that the key was last held to; 0 for a lone run. */
  int windowNumber() {
    return (int) (terms() >>> Integer.SIZE);
  }

  void setTerms(long events, int windowNumber) {
    long terms = ((long) windowNumber << Integer.SIZE) | Math.min(events, Entry.MAX_COUNT);
    if (!inline() && first(block()) != terms) {
      write(block(), wide(), terms, total());
    }
  }

  private long terms() {
    return inline() ? 0 : first(block());
  }

  /** The fewest words that a block needs for these runs. */
  int wordsNeeded() {
    return inline() ? 0 : wordsFor(size(), wide());
  }

  /** Adds the latest run. Returns false, with nothing changed, if there is no memory for it. */
  boolean append(long time, long count) {
    if (narrow() && appendInPlace(time, count)) {
      return true;
    }
    int size = size();
    if (size == 0) {
      setLone(time, count);
      return true;
    }
    if (time(size - 1) == time) {
      return extend(time, count);
    }
    if (!makeRoom(size + 1, time, count)) {
      return false;
    }
    write(offset(size), wide(), time, count);
    entry.setAmount(entry.count() + 1, block());
    entry.setTime(time);
    addToTotal(count);
    return true;
  }

  /** The usual case of {@link #append}, with each word read once: a narrow block that has room. */
  private boolean appendInPlace(long time, long count) {
    long[] words = slab.words();
    long shape = entry.count();
    long latest = entry.time();
    int block = block();
    int end = block + 1 + ((int) shape & BYTE);
    if (time == latest
        || end == block + (shape >>> WORDS_SHIFT)
        || (words[block] & MAX_NARROW_COUNT) + count > MAX_NARROW_COUNT
        || time - narrowTime(words[block + 1], latest) > MAX_NARROW_MICROS) {
      return false;
    }
    words[block] += count;
    words[end] = (time << COUNT_BITS) | count;
    entry.setAmount(shape + 1, block);
    entry.setTime(time);
    return true;
  }

  /** Adds to the latest run and moves it up to this time, or fails as {@link #append} does. */
  boolean extend(long time, long count) {
    if (inline()) {
      setLone(time, entry.count() + count);
      return true;
    }
    int latest = size() - 1;
    if (!makeRoom(size(), time, count)) {
      return false;
    }
    write(offset(latest), wide(), time, count(latest) + count);
    entry.setTime(time);
    addToTotal(count);
    return true;
  }

  /** Takes less than all of a run's count away. */
  void subtract(int run, long count) {
    if (inline()) {
      setLone(entry.time(), entry.count() - count);
    } else {
      write(offset(run), wide(), time(run), count(run) - count);
      addToTotal(-count);
    }
  }

  /** Moves runs in a range up to join their neighbours, for as long as they stay within a count. */
  void join(int from, int to, long maxCount) {
    if (to - from < 2 || maxCount < 2) {
      return;
    }
    int kept = from;
    int run = from;
    while (run < to) {
      long count = count(run++);
      while (run < to && count + count(run) <= maxCount) {
        count += count(run++);
      }
      write(offset(kept++), wide(), time(run - 1), count);
    }
    close(kept, to);
  }

  /** Removes the runs from {@code from} up to, but not including, {@code to}. */
  void remove(int from, int to) {
    if (to - from == size()) {
      clear();
    } else if (from < to) {
      long removed = 0;
      for (int run = from; run < to; run++) {
        removed += count(run);
      }
      addToTotal(-removed);
      close(from, to);
    }
  }

  /** Replaces all runs with one, which needs no block. */
  void setLone(long time, long count) {
    clear();
    entry.setTime(time);
    entry.setAmount(count, Slab.NONE);
  }

  void clear() {
    if (!inline()) {
      slab.free(block(), blockWords());
    }
    entry.setAmount(0, Slab.NONE);
  }

  /** Carries the runs over from the array that {@link Slab#restart} gave up, with no spare room. */
  void copyFrom(long[] old) {
    if (!inline()) {
      int words = wordsNeeded();
      int block = slab.cut(words);
      System.arraycopy(old, block(), slab.words(), block, words);
      setShape(block, words, size(), wide());
    }
  }

  /** Makes the block fit so many runs, with this time and a sum higher by this count. */
  private boolean makeRoom(int runs, long time, long count) {
    boolean wide =
        (!inline() && wide())
            || total() + count > MAX_NARROW_COUNT
            || time - time(0) > MAX_NARROW_MICROS;
    int words = wordsFor(runs, wide);
    return (!inline() && wide == wide() && words <= blockWords()) || moveToBlock(words, wide);
  }

  private boolean moveToBlock(int leastWords, boolean wide) {
    int words = Math.max(MIN_BLOCK_WORDS, Integer.highestOneBit(2 * leastWords - 1));
    int block = slab.allocate(words);
    if (block == Slab.NONE) {
      return false;
    }
    int size = size();
    write(block, wide, terms(), total());
    for (int run = 0; run < size; run++) {
      write(block + wordsFor(run, wide), wide, time(run), count(run));
    }
    clear();
    setShape(block, words, size, wide);
    return true;
  }

  /** Moves the runs from {@code to} on down to {@code from}, and leaves the sum alone. */
  private void close(int from, int to) {
    long[] words = slab.words();
    int block = block();
    boolean wide = wide();
    int rest = wordsFor(to, wide);
    System.arraycopy(
        words, block + rest, words, block + wordsFor(from, wide), wordsFor(size(), wide) - rest);
    entry.setAmount(entry.count() - (to - from), block);
  }

  private void addToTotal(long count) {
    slab.words()[wide() ? block() + 1 : block()] += count;
  }

  private long first(int at) {
    return wide() ? slab.words()[at] : slab.words()[at] >>> COUNT_BITS;
  }

  private long second(int at) {
    return wide() ? slab.words()[at + 1] : slab.words()[at] & MAX_NARROW_COUNT;
  }

  private void write(int at, boolean wide, long first, long second) {
    long[] words = slab.words();
    if (wide) {
      words[at] = first;
      words[at + 1] = second;
    } else {
      words[at] = (first << COUNT_BITS) | second;
    }
  }

  private void setShape(int block, int words, int runs, boolean wide) {
    entry.setAmount((wide ? WIDE : 0) | (words << WORDS_SHIFT) | runs, block);
  }

  private boolean inline() {
    return block() == Slab.NONE;
  }

  private boolean narrow() {
    return !inline() && !wide();
  }

  /** Means nothing for a lone run. */
  private boolean wide() {
    return (entry.count() & WIDE) != 0;
  }

  private int block() {
    return (int) entry.extra();
  }

  private int blockWords() {
    return (int) (entry.count() >>> WORDS_SHIFT) & BYTE;
  }

  private int offset(int run) {
    return block() + wordsFor(run, wide());
  }

  private static long narrowTime(long word, long latest) {
    return latest - ((latest - (word >>> COUNT_BITS)) & MAX_NARROW_MICROS);
  }

  private static int wordsFor(int runs, boolean wide) {
    return wide ? 2 * (runs + 1) : runs + 1;
  }
}
