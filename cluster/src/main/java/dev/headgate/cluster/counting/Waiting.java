package dev.headgate.cluster.counting;

import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/**
 * The errands of one event loop that wait for an owner. One timer serves them all, and only while
 * there are any.
 */
final class Waiting {
  static final long TICK_NANOS = 4_000_000;
  private static final int MAX_ERRANDS = 65_536;

  /** After a pause of this loop, such as a collection, answers may be waiting to be read. */
  private static final long PAUSE_NANOS = 100_000_000;

  private static final long CATCH_UP_NANOS = 20_000_000;

  private final Vertx vertx;
  private final Runnable onTick;
  private final Queue<Errand> oldestFirst = new ArrayDeque<>();
  private List<Errand> parked = new ArrayList<>();
  private boolean ticking;
  private long armedNanos;
  private long caughtUpNanos;
  private boolean catchingUp;

  Waiting(Vertx vertx, Runnable onTick) {
    this.vertx = vertx;
    this.onTick = onTick;
  }

  /** Has the errand told when its time is up. Returns false if too many wait already. */
  boolean watch(Errand errand) {
    while (!oldestFirst.isEmpty() && oldestFirst.element().isDone()) {
      oldestFirst.remove();
    }
    if (oldestFirst.size() >= MAX_ERRANDS) {
      return false;
    }
    oldestFirst.add(errand);
    keepTicking();
    return true;
  }

  /** Has a watched errand try again at the next tick. */
  void park(Errand errand) {
    parked.add(errand);
    keepTicking();
  }

  /**
   * A pause earns one short delay, so that a loop which is always late still keeps its deadlines.
   */
  private boolean hasCaughtUp(long nowNanos) {
    if (!catchingUp && nowNanos - armedNanos > PAUSE_NANOS) {
      catchingUp = true;
      caughtUpNanos = nowNanos + CATCH_UP_NANOS;
    }
    catchingUp &= nowNanos - caughtUpNanos < 0;
    return !catchingUp;
  }

  private void keepTicking() {
    if (!ticking) {
      ticking = true;
      armedNanos = System.nanoTime();
      vertx.setTimer(TICK_NANOS / 1_000_000, due -> tick());
    }
  }

  private void tick() {
    ticking = false;
    long now = System.nanoTime();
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
    List<Errand> again = parked;
    parked = new ArrayList<>();
    again.forEach(Errand::retry);
  }
}
