package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What other nodes' limiters last said of the keys that this node charged, and how much of each
 * key's traffic came through here. A key has two places in the table, and takes the one that was
 * heard of longest ago. Thread-safe.
 */
final class LastKnownCounts {
  private static final int PLACES = Integer.highestOneBit(HeapShare.items(128, 84, 65_536) | 2);
  private static final int LOCKS = 64;

  /** An owner keeps a silent node's slots for this long. */
  private static final long LEASE_MICROS = 6_000_000;

  /** Allows for the time that it takes to notice a fault. */
  private static final long FRESH_MICROS = 1_000_000;

  /** A node's share is at most this many times what it has lately spent of the limit. */
  private static final double HEADROOM = 2;

  /**
   * A key as it probably stands, if nobody has charged it since it was last heard of.
   *
   * @param freesMicros the time until some of what is used frees up
   * @param ownShare from 0 to 1
   * @param fresh whether it was heard of just before the fault, so that no copy knows better
   */
  record Estimate(long used, long freesMicros, double ownShare, boolean fresh) {
    static final Estimate UNKNOWN = new Estimate(0, 0, 0, false);
  }

  private static final class Count {
    final long counter;
    final long key;
    Limit limit;
    long heardMicros;
    long used;
    long resetMicros;

    // What was spent through this node and through the others, fading over one window.
    double own;
    double others;

    Count(Charge charge) {
      counter = charge.counter();
      key = charge.key();
      limit = charge.limit();
    }

    void set(Charge answered, long nowMicros) {
      limit = answered.limit();
      heardMicros = nowMicros;
      used = answered.used();
      resetMicros = answered.resetMicros();
    }

    /** Only the oldest request's time is known, so the rest are taken to be evenly spread. */
    double usedAt(long nowMicros) {
      double age = (double) (nowMicros - heardMicros);
      long window = limit.windowMicros();
      double left =
          switch (limit.algorithm()) {
            case CONCURRENCY -> age < LEASE_MICROS ? used : 0;
            case FIXED_WINDOW -> age < resetMicros ? used : 0;
            case TOKEN_BUCKET -> used - age * limit.events() / window;
            case SLIDING_WINDOW ->
                age < resetMicros
                    ? used
                    : Math.ceil(
                        (used - 1) * Math.max(0, window - age) / Math.max(1, window - resetMicros));
          };
      return Math.max(0, left);
    }

    /** How much of what was used is still in a later answer. That tells if a window has ended. */
    double leftIn(Charge answered, long nowMicros) {
      if (limit.algorithm() != Algorithm.FIXED_WINDOW) {
        return usedAt(nowMicros);
      }
      long endMoved = nowMicros + answered.resetMicros() - (heardMicros + resetMicros);
      return endMoved < limit.windowMicros() / 2 ? used : 0;
    }

    /** The others' part is inferred and so is noisy: three quarters of the traffic count as all. */
    double ownShare() {
      double seen = own / (own + Math.max(0, others - 1));
      double share = seen <= 0.5 ? seen : Math.min(1, 2 * seen - 0.5);
      return Math.min(share, HEADROOM * own / size());
    }

    /** A window, or the time that a larger bucket takes to fill. */
    double spanMicros() {
      return Math.max(1, (double) limit.windowMicros() * size() / limit.events());
    }

    long size() {
      return Math.max(limit.events(), limit.burst());
    }
  }

  private final @Nullable Count[] places = new Count[PLACES];
  private final Object[] locks = Stream.generate(Object::new).limit(LOCKS).toArray();

  /** Takes an owner's answer, and what the charge added to the count or took from it. */
  void hear(Charge answered, long change, long nowMicros) {
    int place = placeOf(answered);
    synchronized (lockOf(place)) {
      Count count = findOrAdd(answered, place);
      // What is there beyond this node's own spending came through the others.
      double surplus = answered.used() - change - count.leftIn(answered, nowMicros);
      double fade = Math.max(0, 1 - (nowMicros - count.heardMicros) / count.spanMicros());
      count.own = Math.max(0, count.own * fade + change);
      count.others = count.others * fade + surplus;
      count.set(answered, nowMicros);
    }
  }

  /** Takes an answer about what was counted in a fault, which says nothing of today's traffic. */
  void catchUp(Charge answered, long nowMicros) {
    int place = placeOf(answered);
    synchronized (lockOf(place)) {
      findOrAdd(answered, place).set(answered, nowMicros);
    }
  }

  /** Takes off what this node has given back without the owner's hearing of it. */
  void lower(Charge charge, long amount) {
    int place = placeOf(charge);
    synchronized (lockOf(place)) {
      Count count = find(charge, place);
      if (count != null) {
        count.used = Math.max(0, count.used - amount);
      }
    }
  }

  /** Traffic that had ended a window before the fault says nothing of where it goes now. */
  Estimate estimate(Charge charge, long faultMicros, long nowMicros) {
    int place = placeOf(charge);
    synchronized (lockOf(place)) {
      Count count = find(charge, place);
      if (count == null || count.limit.algorithm() != charge.limit().algorithm()) {
        return Estimate.UNKNOWN;
      }
      long untilReset = count.heardMicros + count.resetMicros - nowMicros;
      long frees = untilReset > 0 ? untilReset : count.limit.windowMicros() / count.size();
      long before = faultMicros - count.heardMicros;
      boolean recent = before < count.spanMicros() + FRESH_MICROS;
      double share = recent && count.own > 0 && !Charges.isSlot(charge) ? count.ownShare() : 0;
      return new Estimate(Math.round(count.usedAt(nowMicros)), frees, share, before < FRESH_MICROS);
    }
  }

  private Count findOrAdd(Charge charge, int place) {
    Count count = find(charge, place);
    if (count == null) {
      count = new Count(charge);
      places[heardMicros(place) <= heardMicros(place + 1) ? place : place + 1] = count;
    }
    return count;
  }

  private @Nullable Count find(Charge charge, int place) {
    for (int at = place; at <= place + 1; at++) {
      Count count = places[at];
      if (count != null && count.counter == charge.counter() && count.key == charge.key()) {
        return count;
      }
    }
    return null;
  }

  private long heardMicros(int place) {
    Count count = places[place];
    return count == null ? Long.MIN_VALUE : count.heardMicros;
  }

  private Object lockOf(int place) {
    return locks[place / 2 % LOCKS];
  }

  private static int placeOf(Charge charge) {
    return (int) (charge.counter() ^ charge.key()) & (PLACES - 2);
  }
}
