package dev.headgate.engine.ruleset;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A named limit. Its counter rises with every increment, even past the limit, and leaks at {@code
 * limit / interval}: the debt of a token bucket. With a limit of 1 it is a flag instead, which is
 * set for one interval from the latest increment, however many there were.
 *
 * @param counter depends on the name alone, so that counts outlive edits
 * @param burst the limiter that must be broken before this one counts
 * @param burstExpireMicros how long this one then goes on counting, at least
 */
public record Limiter(
    long counter,
    Limit limit,
    Placement placement,
    @Nullable Limiter burst,
    long burstExpireMicros) {
  /** Counters' names are no secret: it is the keys that are hashed under the cluster's key. */
  private static final KeyHasher NAMES = new KeyHasher(0, 0);

  /** How much longer than {@code burst-expire} the start of a burst is remembered. */
  private static final long ONSET_MEMORY_MICROS = Duration.ofDays(1).toMillis() * 1000;

  static Limiter of(
      String name,
      long limit,
      Duration interval,
      int syncSteps,
      @Nullable Limiter burst,
      Duration burstExpire) {
    Algorithm algorithm = limit == 1 ? Algorithm.SLIDING_WINDOW : Algorithm.TOKEN_BUCKET;
    // Sharing at every increment is the same as having one count.
    Sync sync = syncSteps == 0 ? Sync.LOCAL : syncSteps >= limit ? Sync.EXACT : Sync.SHARED;
    return new Limiter(
        NAMES.hash("ruleset " + name),
        new Limit(
            algorithm, limit, interval.toMillis() * 1000, limit, 0, Limit.Alignment.FIRST_REQUEST),
        new Placement(sync, Math.max(1, syncSteps), false, false),
        burst,
        burstExpire.toMillis() * 1000);
  }

  /** An address that stands in for an empty key is kept apart, so that no header can spell it. */
  public static long key(String text, boolean standsIn, KeyHasher hasher) {
    return hasher.hash(text) + (standsIn ? 1 : 0);
  }

  /** With no increment, it only asks whether one more would fit. */
  Charge charge(long key, long increment) {
    return increment == 0 ? charge(key, 1, Mode.PEEK) : charge(key, increment, Mode.FORCE);
  }

  public Charge charge(long key, long cost, Mode mode) {
    return new Charge(counter, key, limit, cost, mode).placed(placement);
  }

  public List<Charge> resets(long key) {
    Charge own = charge(key, 0, Mode.RESET);
    return burstExpireMicros == 0 ? List.of(own) : List.of(own, onset(key, Mode.RESET));
  }

  /** The time from an answered charge that was over until another like it would fit. */
  long restMicros(Charge over) {
    if (over.mode() == Mode.PEEK) {
      return over.waitMicros();
    }
    return limit.events() == 1
        ? limit.windowMicros()
        : over.waitMicros()
            + (long) Math.ceil((double) over.cost() * limit.windowMicros() / limit.events());
  }

  /** A window that opens when the burst is first broken, so that its age is the time since. */
  Charge onset(long key, Mode mode) {
    Limit window =
        new Limit(
            Algorithm.FIXED_WINDOW,
            1,
            burstExpireMicros + ONSET_MEMORY_MICROS,
            1,
            0,
            Limit.Alignment.FIRST_REQUEST);
    return new Charge(counter, key, window, 1, mode)
        .placed(new Placement(placement.sync(), 1, false, true));
  }

  /** A refund of this age spares an onset that a parallel request has noted since the look. */
  Charge forgetExpiredOnset(long key) {
    return onset(key, Mode.WATCH).refund(burstExpireMicros);
  }

  static boolean isRecent(Charge onset) {
    return onset.used() > 0 && onset.resetMicros() > ONSET_MEMORY_MICROS;
  }
}
