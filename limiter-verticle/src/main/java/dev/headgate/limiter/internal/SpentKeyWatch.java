package dev.headgate.limiter.internal;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Scheduler;
import dev.headgate.cluster.internal.counting.SpentKeys;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps the {@link SpentKeys} true for the keys that this limiter serves. A charge only marks its
 * key, and the count is looked at a moment later: that takes no lock on a request's path, and a
 * permit that is refunded at once makes no entry. Thread-safe.
 */
final class SpentKeyWatch {
  private static final long REVIEW_MILLIS = 100;

  /** A shorter wait is over by the time that every node could know of it. */
  private static final long MIN_WAIT_MICROS = 1_000_000;

  /** A key that finds no room is marked again at its next refusal. */
  private static final int MAX_MARKED = 2_048;

  private final SpentKeys keys = new SpentKeys();
  private final Map<CountId, Charge> marked = new ConcurrentHashMap<>();
  private final CounterStore store;
  private final Scheduler loop;
  private final CoalescingTimer review;
  private final Runnable onNews;

  SpentKeyWatch(CounterStore store, Scheduler loop, Runnable onNews) {
    this.store = store;
    this.loop = loop;
    this.review = new CoalescingTimer(loop, REVIEW_MILLIS, this::review);
    this.onNews = onNews;
  }

  SpentKeys keys() {
    return keys;
  }

  void observe(List<Charge> answered, long nowMicros) {
    for (int i = 0; i < answered.size(); i++) {
      Charge charge = answered.get(i);
      if (givesBack(charge)) {
        if (keys.has(charge)) {
          marked.put(CountId.of(charge), charge.again(1, charge.mode()));
          review.arm();
        }
      } else if (charge.cost() > 0 && (charge.over() || charge.remaining() == 0)) {
        markIfNews(charge, nowMicros);
      }
    }
  }

  private void markIfNews(Charge charge, long nowMicros) {
    boolean refused = charge.over() && charge.mode() != Mode.FORCE;
    long cost = refused ? charge.cost() : 1;
    long wait = refused ? charge.waitMicros() : charge.resetMicros();
    if (wait >= MIN_WAIT_MICROS
        && charge.used() > 0
        && wait - Math.max(0, keys.waitMicros(charge, cost, nowMicros)) >= MIN_WAIT_MICROS
        && marked.size() < MAX_MARKED) {
      marked.putIfAbsent(CountId.of(charge), charge.again(cost, Mode.PEEK));
      review.arm();
    }
  }

  private void review() {
    long now = loop.nowMicros();
    boolean news = false;
    for (CountId id : List.copyOf(marked.keySet())) {
      news |= review(requireNonNull(marked.remove(id)), now);
    }
    if (news) {
      onNews.run();
    }
  }

  /** Looks again after adding, since a refund between the two steps found nothing to retract. */
  private boolean review(Charge charge, long nowMicros) {
    Charge look = look(charge, nowMicros);
    if (look.over()) {
      keys.add(look, nowMicros);
    } else if (!givesBack(charge)) {
      return false;
    }
    if (!look(charge, nowMicros).over()) {
      keys.retract(charge, nowMicros);
    }
    return true;
  }

  private Charge look(Charge charge, long nowMicros) {
    Charge look = charge.again(charge.cost(), Mode.PEEK);
    store.apply(List.of(look), nowMicros);
    return look;
  }

  private static boolean givesBack(Charge charge) {
    return charge.mode() == Mode.REFUND || charge.mode() == Mode.RESET;
  }
}
