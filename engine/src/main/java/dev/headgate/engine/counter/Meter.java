package dev.headgate.engine.counter;

/**
 * The arithmetic of one kind of entry, applied to the entry in view at its partition's present
 * time. A blank entry counts nothing.
 */
abstract class Meter {

  // Exports carry these numbers, and entries have room for eight.
  static final int SLIDING_WINDOW = 0;
  static final int TOKEN_BUCKET = 1;
  static final int FIXED_WINDOW = 2;
  static final int CONCURRENCY = 3;

  final Entry entry;
  final SteadyClock clock;

  Meter(Entry entry, SteadyClock clock) {
    this.entry = entry;
    this.clock = clock;
  }

  static int kindOf(Algorithm algorithm) {
    return switch (algorithm) {
      case SLIDING_WINDOW -> SLIDING_WINDOW;
      case TOKEN_BUCKET -> TOKEN_BUCKET;
      case FIXED_WINDOW -> FIXED_WINDOW;
      case CONCURRENCY -> CONCURRENCY;
    };
  }

  static long windowMicros(Limit limit) {
    return Math.min(limit.windowMicros(), Entry.MAX_MICROS);
  }

  /** What counts against the key. */
  abstract long used(Limit limit);

  /** The time until {@link #used}, now above the target, is down to it; 0 if time will not help. */
  abstract long microsUntil(long target, Limit limit);

  /** Spends a cost of at least 1. */
  abstract void spend(long cost, Limit limit);

  /** Gives back what still counts of a cost that was spent so long ago. */
  abstract void refund(long cost, long ageMicros, Limit limit);

  /** Keeps the entry for as long as it counts under this limit, which may be new to it. */
  abstract void retain(Limit limit);

  /** Whether there is nothing to remember, under any limit. */
  boolean blank() {
    return entry.count() == 0;
  }

  /** Makes the entry blank. */
  void clear() {
    entry.setAmount(0, 0);
  }

  /** Forgets what is known to have been spent by then. */
  void forgetUpTo(long time) {
    if (entry.time() - time <= 0) {
      clear();
    }
  }

  SavedEntry save() {
    long[] ages = {ageMicros()};
    long[] counts = {entry.count()};
    return new SavedEntry(
        entry.id(), entry.traits(), entry.lifeMicros(), entry.extra(), ages, counts);
  }

  /** Takes in an entry, saved so long ago and not yet expired, if it counts more than this one. */
  void merge(SavedEntry saved, long sinceMicros) {
    long age = saved.ageMicros(0) + sinceMicros;
    double theirs = weight(saved.count(0), age, saved.lifeMicros());
    double ours =
        entry.expired(clock.now()) ? 0 : weight(entry.count(), ageMicros(), entry.lifeMicros());
    if (theirs > ours || (theirs == ours && age < ageMicros())) {
      entry.setTime(clock.now() - age);
      entry.setAmount(saved.count(0), saved.extra());
      entry.setLifeMicros(saved.lifeMicros());
      entry.setTraits(saved.traits());
    }
  }

  /** Ranks two unexpired versions of an entry, without their limit: the higher counts more. */
  double weight(long count, long ageMicros, long lifeMicros) {
    return (double) count;
  }

  final long ageMicros() {
    return clock.now() - entry.time();
  }

  final void liveAtLeast(long micros) {
    entry.setLifeMicros(Math.max(entry.lifeMicros(), micros));
  }
}
