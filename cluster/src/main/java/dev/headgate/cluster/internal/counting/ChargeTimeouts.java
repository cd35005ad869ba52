package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.internal.bus.Scheduler;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The transactions of one event loop that wait for an owner. One timer serves them all, and only
 * while there are any.
 */
final class ChargeTimeouts {
  private static final Logger log = LoggerFactory.getLogger(ChargeTimeouts.class);
  static final long TICK_MICROS = 4_000;
  static final int MAX_WAITING = 65_536;

  /** A longer gap between two ticks is this loop's own doing, and no owner's. */
  private static final long MAX_STEP_MICROS = 25_000;

  private final Scheduler loop;
  private final Runnable onTick;
  private List<Runnable> parked = new ArrayList<>();
  private int waiting;
  private boolean ticking;
  private long armedMicros;
  private long awakeMicros;

  ChargeTimeouts(Scheduler loop, Runnable onTick) {
    this.loop = loop;
    this.onTick = onTick;
  }

  /** Lets a transaction go on. If its request fails, the others that waited are still served. */
  static void resume(Runnable transaction) {
    try {
      transaction.run();
    } catch (RuntimeException e) {
      log.error("A request failed once its charges were answered", e);
    }
  }

  /** A clock for waits. It stands still while the loop is too busy to read its replies. */
  long awakeMicros() {
    return awakeMicros;
  }

  /** Counts a transaction until it {@link #leave}s. Returns false if too many wait already. */
  boolean enter() {
    if (waiting >= MAX_WAITING) {
      return false;
    }
    waiting++;
    return true;
  }

  void leave() {
    waiting--;
  }

  /** Retries at the next tick. */
  void park(Runnable retry) {
    parked.add(retry);
    keepTicking();
  }

  void keepTicking() {
    if (!ticking) {
      ticking = true;
      armedMicros = loop.nowMicros();
      loop.schedule(TICK_MICROS / 1_000, this::tick);
    }
  }

  private void tick() {
    ticking = false;
    awakeMicros += Math.min(loop.nowMicros() - armedMicros, MAX_STEP_MICROS);
    List<Runnable> again = parked;
    parked = new ArrayList<>();
    onTick.run();
    again.forEach(ChargeTimeouts::resume);
  }
}
