package dev.headgate.engine.counter;

import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;

/** The counters of one partition and their memory. Everything here needs the lock. */
final class Partition {

  private final ReentrantLock lock = new ReentrantLock();
  private final SteadyClock clock = new SteadyClock();
  private final Table table = new Table();
  private final Entry entry = table.entry();
  private final Journal journal = new Journal();
  private final Budget keys;
  private final Slab slab;
  private final RunLog log;
  private final Meter[] metersByKind;
  private boolean open = true;
  private int heldKeys;

  Partition(Budget keys, Budget slabWords) {
    this.keys = keys;
    slab = new Slab(slabWords);
    log = new RunLog(entry, slab);
    metersByKind =
        new Meter[] {
          new SlidingWindowMeter(entry, clock, log),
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
  }

  /** Drops what has expired, and returns how many entries it looked at. */
  int sweep() {
    int visited = table.size();
    removeIf(candidate -> candidate.expired(clock.now()));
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
    journal.clear();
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
    if (slab.mostlyFree()) {
      long[] old = slab.restart();
      for (boolean found = table.first(); found; found = table.next()) {
        if (entry.kind() == Meter.SLIDING_WINDOW) {
          log.copyFrom(old);
        }
      }
    }
  }
}
