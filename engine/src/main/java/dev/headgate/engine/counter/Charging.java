package dev.headgate.engine.counter;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.concurrent.ThreadLocalRandom;

/**
 * What each {@link Mode} does to a locked partition, the same for every algorithm. A set is charged
 * in two passes: every charge is judged, and then every charge is settled.
 */
final class Charging {

  /** When to try again after the store had no room: nothing says when a held slot comes back. */
  private static final long NO_ROOM_WAIT_MICROS = 1_000_000;

  private Charging() {}

  /** Answers whether the cost fits. Returns whether spending it would take a new entry. */
  static boolean judge(Partition partition, Charge charge) {
    return judge(partition, charge, partition.table().find(idOf(charge)));
  }

  /**
   * Judges and settles a set of one charge in a single look-up, if its key has an entry.
   *
   * @return false if it has none, and nothing was done
   */
  static boolean applyToKnownKey(Partition partition, Charge charge) {
    if (charge.mode() == Mode.RESET || !partition.table().find(idOf(charge))) {
      return false;
    }
    judge(partition, charge, true);
    update(partition, charge, spends(charge), charge.mode() == Mode.REFUND);
    return true;
  }

  private static boolean judge(Partition partition, Charge charge, boolean found) {
    Limit limit = charge.limit();
    long used = found ? partition.meter().used(limit) : 0;
    long mayBeUsed = capacity(limit) - charge.cost();
    if (used <= mayBeUsed || charge.mode() == Mode.REFUND || charge.mode() == Mode.RESET) {
      charge.answer(false, used, 0, 0, 0);
    } else if (mayBeUsed < 0) {
      // No wait is long enough; a window keeps the client from retrying at once.
      charge.answer(true, used, 0, 0, Meter.windowMicros(limit));
    } else {
      judgeExcess(partition, charge, used, mayBeUsed);
    }
    return !found && spends(charge);
  }

  /** Answers a charge whose key the store has no room for. */
  static void turnAway(Charge charge) {
    charge.answer(true, 0, 0, 0, NO_ROOM_WAIT_MICROS);
  }

  /**
   * Applies a judged charge if its set passed, and completes its answer.
   *
   * @return whether it added an entry, which it does only if there is room
   */
  static boolean settle(Partition partition, Charge charge, boolean passed, boolean room) {
    long id = idOf(charge);
    boolean found = partition.table().find(id);
    boolean spends = passed && spends(charge);
    boolean adds = !found && spends && room;
    if (adds) {
      partition.insert(id, Meter.kindOf(charge.limit().algorithm()));
    }
    if (passed && charge.mode() == Mode.RESET) {
      reset(partition, id, found, charge.limit());
      complete(charge, 0, 0);
    } else if (found || adds) {
      update(partition, charge, spends, passed && charge.mode() == Mode.REFUND);
    } else {
      complete(charge, 0, 0);
    }
    return adds;
  }

  private static void judgeExcess(Partition partition, Charge charge, long used, long mayBeUsed) {
    Limit limit = charge.limit();
    Meter meter = partition.meter();
    long turn = meter.microsUntil(mayBeUsed, limit);
    boolean queues = limit.algorithm() == Algorithm.TOKEN_BUCKET && limit.maxDelayMicros() > 0;
    long wait = queues ? turn - limit.maxDelayMicros() : turn;
    long countable = Entry.MAX_COUNT - charge.cost();
    if (queues && used > countable) {
      wait = Math.max(wait, meter.microsUntil(countable, limit));
    }
    boolean over = !queues || wait > 0;
    charge.answer(over, used, 0, 0, over ? partition.clock().onWall(wait) : turn);
  }

  private static void update(Partition partition, Charge charge, boolean spends, boolean refunds) {
    Limit limit = charge.limit();
    Entry entry = partition.table().entry();
    Meter meter = partition.meter();
    long cost = Math.min(charge.cost(), Entry.MAX_COUNT);
    long lifeBefore = entry.lifeMicros();
    if (spends) {
      meter.spend(cost, limit);
    } else if (refunds) {
      meter.refund(cost, charge.ageMicros(), limit);
    } else if (charge.mode() != Mode.PEEK) {
      meter.retain(limit);
    }
    long used = meter.used(limit);
    long counted = Math.min(used, capacity(limit));
    long reset = counted == 0 ? 0 : meter.microsUntil(counted - 1, limit);
    complete(charge, used, partition.clock().onWall(reset));
    if (meter.blank()) {
      if (!entry.held()) {
        partition.journal().noteChange(entry);
      }
      partition.remove();
      return;
    }
    if (spends || (charge.over() && charge.mode() != Mode.PEEK)) {
      entry.recordRequest(charge.over() && used > 0, Entry.fullnessOf(counted, capacity(limit)));
    }
    if (!entry.held() && (spends || refunds || entry.lifeMicros() != lifeBefore)) {
      partition.journal().noteChange(entry);
    }
  }

  private static void reset(Partition partition, long id, boolean found, Limit limit) {
    // Another node's count may outlast a window: a month has 31 days, a bucket a larger burst.
    double windows = 1 + (double) capacity(limit) / limit.events();
    long life = (long) Math.min(windows * limit.windowMicros(), (double) Entry.MAX_MICROS);
    if (found) {
      life = Math.max(life, partition.table().entry().lifeMicros());
      partition.remove();
    }
    if (limit.algorithm() != Algorithm.CONCURRENCY) {
      long mark = ThreadLocalRandom.current().nextLong();
      partition.journal().noteReset(id, new Reset(mark, partition.clock().now(), life));
    }
  }

  private static void complete(Charge charge, long used, long resetMicros) {
    long remaining = Math.max(0, capacity(charge.limit()) - used);
    charge.answer(charge.over(), used, remaining, resetMicros, charge.waitMicros());
  }

  private static boolean spends(Charge charge) {
    Mode mode = charge.mode();
    return charge.cost() > 0
        && (mode == Mode.FORCE || (!charge.over() && (mode == Mode.TAKE || mode == Mode.WATCH)));
  }

  private static long capacity(Limit limit) {
    long capacity = limit.algorithm() == Algorithm.TOKEN_BUCKET ? limit.burst() : limit.events();
    return Math.min(capacity, Entry.MAX_COUNT);
  }

  /**
   * Both parts are keyed hashes already, so mixing them is enough. Ten million keys share a 63-bit
   * id within a partition with odds of about 1 in 50 million.
   */
  private static long idOf(Charge charge) {
    long counter = mix(charge.counter()) + Meter.kindOf(charge.limit().algorithm());
    return Math.max(1, mix(mix(counter) ^ charge.key()) >>> 1);
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 32)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 29)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 32);
  }
}
