package dev.headgate.engine.counter;

/**
 * Counts the runs of a {@link RunLog} that are younger than the window. Runs are kept for the
 * entry's life, the longest window that it has been held to, so limits may share it.
 *
 * <p>A full log is thinned by moving runs up to join later ones, which can only err strict. The
 * runs that decide, the latest ones within the window and the limit, join while they stay within
 * 1/21 of their sum. Only one run at a time straddles the window's edge, so the count is too high
 * by under 5% of the limit. Any two neighbours then exceed that share, so at most 41 runs are left,
 * and 15 older ones by the same argument: thinning always makes room.
 */
final class SlidingWindowMeter extends Meter {

  private static final int DECIDING_SHARES = 21;
  private static final int OLDER_SHARES = 8;

  /** Short of thinning, only requests within one such part of the window share a run. */
  private static final int SLICES = 32;

  private final RunLog log;

  SlidingWindowMeter(Entry entry, SteadyClock clock, RunLog log) {
    super(entry, clock);
    this.log = log;
  }

  @Override
  long used(Limit limit) {
    long used = log.total();
    for (int run = 0, end = runsAged(windowMicros(limit)); run < end; run++) {
      used -= log.count(run);
    }
    return used;
  }

  @Override
  long microsUntil(long target, Limit limit) {
    int run = 0;
    for (long left = log.total() - log.count(0); left > target; left -= log.count(run)) {
      run++;
    }
    return windowMicros(limit) - ageMicros(run);
  }

  @Override
  void spend(long cost, Limit limit) {
    retain(limit);
    log.remove(0, runsAged(entry.lifeMicros()));
    if (blank()) {
      entry.setLifeMicros(windowMicros(limit));
    }
    if (joinsLatestRun(cost, limit)) {
      log.extend(clock.now(), cost);
    } else {
      append(clock.now(), cost, limit.events(), windowMicros(limit));
    }
  }

  @Override
  void refund(long cost, long ageMicros, Limit limit) {
    long left = cost;
    for (int run = runsAged(ageMicros) - 1; run >= 0 && left > 0; run--) {
      long count = log.count(run);
      if (count > left) {
        log.set(run, log.time(run), count - left);
      } else {
        log.remove(run, run + 1);
      }
      left -= count;
    }
  }

  @Override
  void retain(Limit limit) {
    liveAtLeast(windowMicros(limit));
  }

  @Override
  boolean blank() {
    return log.size() == 0;
  }

  @Override
  void clear() {
    log.clear();
  }

  @Override
  void forgetUpTo(long time) {
    log.remove(0, runsAged(clock.now() - time));
  }

  @Override
  SavedEntry save() {
    long[] ages = new long[log.size()];
    long[] counts = new long[log.size()];
    for (int run = 0; run < ages.length; run++) {
      ages[run] = ageMicros(run);
      counts[run] = log.count(run);
    }
    return new SavedEntry(entry.id(), entry.traits(), entry.lifeMicros(), 0, ages, counts);
  }

  /** Builds the log that, at every moment from now on, counts the higher of the two. */
  @Override
  void merge(SavedEntry saved, long sinceMicros) {
    SavedEntry own = save();
    long ours = own.total();
    long theirs = saved.total();
    if (theirs > ours) {
      entry.setTraits(saved.traits());
    }
    liveAtLeast(saved.lifeMicros());
    log.clear();
    int i = 0;
    int j = 0;
    while (ours > 0 || theirs > 0) {
      long ourAge = ours > 0 ? own.ageMicros(i) : -1;
      long theirAge = theirs > 0 ? saved.ageMicros(j) + sinceMicros : -1;
      long age = Math.max(ourAge, theirAge);
      long before = Math.max(ours, theirs);
      if (ourAge == age) {
        ours -= own.count(i++);
      } else {
        theirs -= saved.count(j++);
      }
      long leaving = before - Math.max(ours, theirs);
      if (leaving > 0 && age < entry.lifeMicros()) {
        append(clock.now() - age, leaving, Long.MAX_VALUE, entry.lifeMicros());
      }
    }
  }

  /** Saves a busy key from filling its log and thinning it over and over. */
  private boolean joinsLatestRun(long cost, Limit limit) {
    long maxCount = Math.min(log.total(), limit.events()) / DECIDING_SHARES;
    if (maxCount <= cost) {
      return false;
    }
    int latest = log.size() - 1;
    long slice = Long.highestOneBit(1 + windowMicros(limit) / SLICES);
    return log.count(latest) + cost <= maxCount
        && (log.time(latest) & -slice) == (clock.now() & -slice);
  }

  private void append(long time, long count, long events, long windowMicros) {
    if (log.size() == RunLog.MAX_RUNS) {
      thin(events, windowMicros);
    }
    log.append(time, count);
  }

  private void thin(long events, long windowMicros) {
    int outside = runsAged(windowMicros);
    int split = log.size();
    long deciding = 0;
    while (split > outside && deciding + log.count(split - 1) <= events) {
      deciding += log.count(--split);
    }
    long older = log.total() - deciding;
    join(split, log.size(), deciding / DECIDING_SHARES);
    join(0, split, older / OLDER_SHARES);
  }

  /** Joins neighbours in a range of runs for as long as they stay within a count. */
  private void join(int from, int to, long maxCount) {
    int kept = from;
    int run = from;
    while (run < to) {
      long count = log.count(run++);
      while (run < to && count + log.count(run) <= maxCount) {
        count += log.count(run++);
      }
      log.set(kept++, log.time(run - 1), count);
    }
    log.remove(kept, to);
  }

  /** How many runs are at least this old. */
  private int runsAged(long micros) {
    int size = log.size();
    int runs = 0;
    while (runs < size && ageMicros(runs) >= micros) {
      runs++;
    }
    return runs;
  }

  private long ageMicros(int run) {
    return clock.now() - log.time(run);
  }
}
