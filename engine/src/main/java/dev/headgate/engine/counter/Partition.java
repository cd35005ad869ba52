package dev.headgate.engine.counter;

import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;

/** The counters of one partition and their memory. Everything here needs the lock. */
final class Partition {

  private final ReentrantLock lock = new ReentrantLock();
  private final SteadyClock clock = new SteadyClock();
  private final Table table = new Table();
  private final Entry entry = table.entry();
  private final Journal journal;
  private final Budget keys;
  private final Slab slab;
  private final RunLog log;
  private final SlidingWindowMeter windowMeter;
  private final Meter[] metersByKind;
  private boolean open = true;
  private int heldKeys;

  Partition(Budget keys, Budget logWords, LongAdder precisionLosses) {
    this.keys = keys;
    journal = new Journal(logWords);
    slab = new Slab(logWords);
    log = new RunLog(entry, slab);
    windowMeter = new SlidingWindowMeter(entry, clock, log, precisionLosses);
    metersByKind =
        new Meter[] {
          windowMeter,
          new TokenBucketMeter(entry, clock),
          new FixedWindowMeter(entry, clock),
          new ConcurrencyMeter(entry, clock)
        };
  }

  /** Takes the lock and brings the partition's clock up to date. */
  void lockAt(long wallMicros) {
    lock();
    clock.read(wallMicros);
  }

  void lock() {
    lock.lock();
  }

  void unlock() {
    lock.unlock();
  }

  boolean isOpen() {
    return open;
  }

  void setOpen(boolean open) {
    this.open = open;
  }

  SteadyClock clock() {
    return clock;
  }

  Table table() {
    return table;
  }

  Journal journal() {
    return journal;
  }

  RunLog log() {
    return log;
  }

  SlidingWindowMeter windowMeter() {
    return windowMeter;
  }

  int slabWords() {
    return slab.words().length;
  }

  /** How many entries are concurrency slots in use. */
  int heldKeys() {
    return heldKeys;
  }

  /** The meter for the entry in view. */
  Meter meter() {
    return metersByKind[entry.kind()];
  }

  /** Adds a blank entry, for which the caller has drawn on the budget of keys. */
  void insert(long id, int kind) {
    table.insert(id);
    entry.setKind(kind);
    entry.setTime(clock.now());
    heldKeys += entry.held() ? 1 : 0;
  }

  /** Removes the entry in view. */
  void remove() {
    heldKeys -= entry.held() ? 1 : 0;
    meter().clear();
    table.remove();
    keys.giveBack(1);
  }

  /** Removes the entry in view, which is not held, and leaves its place in the budget drawn. */
  void evict() {
    meter().clear();
    table.remove();
    table.tighten();
  }

  /** Drops what has expired, and returns how many entries it looked at. */
  int sweep() {
    int visited = table.size();
    removeIf(candidate -> candidate.expired(clock.now()));
    packLogsIfSparse();
    journal.sweep(clock.now());
    return visited;
  }

  void setCalendarOffset(long micros) {
    long step = clock.setCalendarOffset(micros);
    for (boolean found = step != 0 && table.first(); found; found = table.next()) {
      if (meter() instanceof FixedWindowMeter window) {
        window.followCalendar(step);
      }
    }
  }

  void clear() {
    removeIf(candidate -> !candidate.held());
    packLogsIfSparse();
    journal.clear();
  }

  /** Moves to the first entry whose runs take a block, if there is any. */
  boolean firstLog() {
    return table.first() && (hasLog() || nextLog());
  }

  /** Moves on to the next such entry, if there is another. */
  boolean nextLog() {
    while (table.next()) {
      if (hasLog()) {
        return true;
      }
    }
    return false;
  }

  /** Trims every log, and runs an action with each one in view. */
  void trimLogs(Runnable onTrimmed) {
    removeIf(
        candidate -> {
          if (!hasLog()) {
            return false;
          }
          windowMeter.trim();
          onTrimmed.run();
          return windowMeter.blank();
        });
  }

  /** Gives all of the slab back to the budget but the words that the logs need in all. */
  void packLogs(int neededWords) {
    long[] old = slab.restart(neededWords);
    for (boolean found = firstLog(); found; found = nextLog()) {
      log.copyFrom(old);
    }
  }

  private void packLogsIfSparse() {
    if (slab.mostlyFree()) {
      int needed = 0;
      for (boolean found = firstLog(); found; found = nextLog()) {
        needed += log.wordsNeeded();
      }
      packLogs(needed);
    }
  }

  private boolean hasLog() {
    return entry.kind() == Meter.SLIDING_WINDOW && log.wordsNeeded() > 0;
  }

  private void removeIf(Predicate<Entry> doomed) {
    int before = table.size();
    table.removeIf(
        candidate -> {
          boolean goes = doomed.test(candidate);
          if (goes) {
            meter().clear();
          }
          return goes;
        });
    keys.giveBack(before - table.size());
    // Up to half of the cap, the loosest tables still fit the memory of a full store.
    if (keys.taken() > keys.total() / 2) {
      table.tighten();
    }
  }
}
