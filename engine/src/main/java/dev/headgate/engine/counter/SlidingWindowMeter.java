package dev.headgate.engine.counter;

import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the runs of a {@link RunLog} that are younger than the window. Runs are kept for the
 * entry's life, the longest window that it has been held to, so limits may share it.
 *
 * <p>A full log is thinned by moving runs up to join later ones, which can only err strict. The
 * runs that decide, the latest ones within the window and the limit, join while they stay within
 * 1/21 of their sum. Only one run at a time straddles the window's edge, so the count is too high
 * by under 5% of the limit. Any two neighbours then exceed that share, so at most 41 runs are left,
 * and 15 older ones by the same argument: thinning always makes room.
 *
 * <p>A log that the store has no memory for is collapsed: its runs move back to join the oldest,
 * which can only err lenient. Only one run then holds requests from both sides of any moment, and
 * it is within the limit, so no span of one window passes more than twice the limit.
 */
final class SlidingWindowMeter extends Meter {

  private static final int DECIDING_SHARES = 21;
  private static final int OLDER_SHARES = 8;

  /** Short of thinning, only requests within one such part of the window share a run. */
  private static final int SLICES = 32;

  /** The same for trimming. With more, a full table's logs would not fit their share of memory. */
  private static final int TRIM_SPANS = 4;

  private final RunLog log;
  private final LongAdder precisionLosses;

  /**
   * The windows that edits have shortened, numbered from 1, since a log has no room for a duration.
   * Number 0 stands for the entry's life.
   */
  private long[] shortenedWindows = {};

  SlidingWindowMeter(Entry entry, SteadyClock clock, RunLog log, LongAdder precisionLosses) {
    super(entry, clock);
    this.log = log;
    this.precisionLosses = precisionLosses;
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
    liveAtLeast(windowMicros(limit));
    log.remove(0, runsAged(entry.lifeMicros()));
    if (blank()) {
      entry.setLifeMicros(windowMicros(limit));
    }
    if (!joinsLatestRun(cost, limit) || !log.extend(clock.now(), cost)) {
      append(clock.now(), cost, limit.events(), windowMicros(limit));
    }
    noteTerms(limit);
  }

  @Override
  void refund(long cost, long ageMicros, Limit limit) {
    long left = cost;
    for (int run = runsAged(ageMicros) - 1; run >= 0 && left > 0; run--) {
      long count = log.count(run);
      if (count > left) {
        log.subtract(run, left);
      } else {
        log.remove(run, run + 1);
      }
      left -= count;
    }
  }

  @Override
  void retain(Limit limit) {
    liveAtLeast(windowMicros(limit));
    noteTerms(limit);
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

  /** The extra is the limit, or 0 if that is not known. */
  @Override
  SavedEntry save() {
    long[] ages = new long[log.size()];
    long[] counts = new long[log.size()];
    for (int run = 0; run < ages.length; run++) {
      ages[run] = ageMicros(run);
      counts[run] = log.count(run);
    }
    return new SavedEntry(
        entry.id(), entry.traits(), entry.lifeMicros(), log.limit(), ages, counts);
  }

  /** Builds the log that, at every moment from now on, counts the higher of the two. */
  @Override
  void merge(SavedEntry saved, long sinceMicros) {
    SavedEntry own = save();
    int windowNumber = log.windowNumber();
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
    // Of two limits, the lower allows less thinning.
    boolean bothKnown = own.extra() > 0 && saved.extra() > 0;
    log.setTerms(
        bothKnown ? Math.min(own.extra(), saved.extra()) : Math.max(own.extra(), saved.extra()),
        windowNumber);
  }

  /** Drops expired runs, and joins close ones as far as keeps the count within 5% of the limit. */
  void trim() {
    // Not by the entry's life: a collapse under a run that has left the window would forget all.
    long window = latestWindowMicros();
    log.remove(0, runsAged(window));
    joinWithinSpans(Math.max(1, window / TRIM_SPANS), log.limit() / DECIDING_SHARES);
    if (log.size() == 1) {
      log.setLone(log.time(0), log.total());
    }
  }

  /** The spans are aligned, so no number of passes moves a request beyond the end of its own. */
  private void joinWithinSpans(long spanMicros, long maxCount) {
    int to = maxCount < 2 ? 0 : log.size();
    while (to > 1) {
      long latest = log.time(to - 1);
      int from = log.runsUpTo(latest - Math.floorMod(latest, spanMicros) - 1);
      log.join(from, to, maxCount);
      to = from;
    }
  }

  /** Frees the block of a log that has been trimmed. */
  void collapse() {
    collapse(log.time(0), 0);
  }

  private void collapse(long time, long moreCount) {
    log.setLone(time, log.total() + moreCount);
    precisionLosses.increment();
  }

  /** Keeps what {@link #trim} needs, which is given no limit. */
  private void noteTerms(Limit limit) {
    long window = windowMicros(limit);
    log.setTerms(limit.events(), window == entry.lifeMicros() ? 0 : numberOf(window));
  }

  private int numberOf(long window) {
    int known = shortenedWindows.length;
    for (int number = known; number > 0; number--) {
      if (shortenedWindows[number - 1] == window) {
        return number;
      }
    }
    if (known == RunLog.MAX_WINDOW_NUMBER) {
      return 0;
    }
    shortenedWindows = Arrays.copyOf(shortenedWindows, known + 1);
    shortenedWindows[known] = window;
    return known + 1;
  }

  private long latestWindowMicros() {
    int number = log.windowNumber();
    return number == 0 ? entry.lifeMicros() : shortenedWindows[number - 1];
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
    if (!log.append(time, count)) {
      // Under the time of a run that has left the window, the new count would never be seen.
      log.remove(0, runsAged(windowMicros));
      collapse(blank() ? time : log.time(0), count);
    }
  }

  private void thin(long events, long windowMicros) {
    int outside = runsAged(windowMicros);
    int split = log.size();
    long deciding = 0;
    while (split > outside && deciding + log.count(split - 1) <= events) {
      deciding += log.count(--split);
    }
    long older = log.total() - deciding;
    log.join(split, log.size(), deciding / DECIDING_SHARES);
    log.join(0, split, older / OLDER_SHARES);
  }

  /** How many runs are at least this old. */
  private int runsAged(long micros) {
    return log.runsUpTo(clock.now() - micros);
  }

  private long ageMicros(int run) {
    return clock.now() - log.time(run);
  }
}
