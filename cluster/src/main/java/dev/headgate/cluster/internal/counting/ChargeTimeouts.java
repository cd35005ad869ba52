package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.internal.bus.Scheduler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/**
 * The errands of one event loop that wait for an owner. One timer serves them all, and only while
 * there are any.
 */
final class ChargeTimeouts {
  static final long TICK_MICROS = 4_000;
  private static final int MAX_ERRANDS = 65_536;

  /** After a pause of this loop, such as a collection, answers may be waiting to be read. */
  private static final long PAUSE_MICROS = 100_000;

  private static final long CATCH_UP_MICROS = 20_000;

  private final Scheduler loop;
  private final Runnable onTick;
  private final Queue<ChargeTransaction> oldestFirst = new ArrayDeque<>();
  private List<ChargeTransaction> parked = new ArrayList<>();
  private boolean ticking;
  private long armedMicros;
  private long caughtUpMicros;
  private boolean catchingUp;

  ChargeTimeouts(Scheduler loop, Runnable onTick) {
    this.loop = loop;
    this.onTick = onTick;
  }

  /** Has the errand told when its time is up. Returns false if too many wait already. */
  boolean watch(ChargeTransaction transaction) {
    while (!oldestFirst.isEmpty() && oldestFirst.element().isDone()) {
      oldestFirst.remove();
    }
    if (oldestFirst.size() >= MAX_ERRANDS) {
      return false;
    }
    oldestFirst.add(transaction);
    keepTicking();
    return true;
  }

  /** Has a watched errand try again at the next tick. */
  void park(ChargeTransaction transaction) {
    parked.add(transaction);
    keepTicking();
  }

  /**
   * A pause earns one short delay, so that a loop which is always late still keeps its deadlines.
   */
  private boolean hasCaughtUp(long nowMicros) {
    if (!catchingUp && nowMicros - armedMicros > PAUSE_MICROS) {
      catchingUp = true;
      caughtUpMicros = nowMicros + CATCH_UP_MICROS;
    }
    catchingUp &= nowMicros - caughtUpMicros < 0;
    return !catchingUp;
  }

  private void keepTicking() {
    if (!ticking) {
      ticking = true;
      armedMicros = loop.nowMicros();
      loop.schedule(TICK_MICROS / 1_000, this::tick);
    }
  }

  private void tick() {
    ticking = false;
    long now = loop.nowMicros();
    boolean mayBlame = hasCaughtUp(now);
    if (!oldestFirst.isEmpty()) {
      keepTicking();
    }
    onTick.run();
    while (mayBlame
        && !oldestFirst.isEmpty()
        && (oldestFirst.element().isDone() || oldestFirst.element().isDue(now))) {
      oldestFirst.remove().timeOut(now);
    }
    List<ChargeTransaction> again = parked;
    parked = new ArrayList<>();
    again.forEach(ChargeTransaction::retry);
  }
}
