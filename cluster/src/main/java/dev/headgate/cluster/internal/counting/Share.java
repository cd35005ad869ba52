package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;

/**
 * A node's part in one {@code shared} count. The node lets requests pass unasked only while the
 * owner has confirmed all but a step of them, a step being {@code events / sync_steps}. So when the
 * owner's count reaches the limit, each node is over by a step at most. Thread-safe.
 */
final class Share {
  private Charge heard;
  private long heardMicros;
  private long remaining;
  // Passed here or about to, and not in the owner's last answer. The unsent are among them.
  private long unconfirmed;
  private long unsent;
  private long unsentSinceMicros;
  private boolean retired;

  Share(Charge answered, long nowMicros) {
    heard = copy(answered);
    heardMicros = nowMicros;
    remaining = answered.remaining();
  }

  /** Answers the charge if it surely fits, and holds its cost until {@link #settle}. */
  synchronized boolean reserve(Charge charge, long nowMicros) {
    long allowance = Math.min(step(), remaining) - unconfirmed;
    if (retired || charge.cost() > allowance || !charge.limit().equals(heard.limit())) {
      return false;
    }
    unconfirmed += Charges.stake(charge);
    long left = remaining - unconfirmed;
    long reset = heard.resetMicros() - (nowMicros - heardMicros);
    charge.answer(
        false,
        charge.limit().burst() - left,
        left,
        reset > 0 ? reset : charge.limit().windowMicros(),
        0);
    return true;
  }

  synchronized void settle(long cost, boolean passed, long nowMicros) {
    if (!passed) {
      unconfirmed -= cost;
      return;
    }
    if (unsent == 0) {
      unsentSinceMicros = nowMicros;
    }
    unsent += cost;
  }

  /** Whether a step is full, or the owner's last answer is too old. */
  synchronized boolean isDue(long nowMicros, long readIntervalMicros) {
    boolean asking = unconfirmed > unsent;
    return unsent >= step() || (!asking && nowMicros - heardMicros >= readIntervalMicros);
  }

  synchronized boolean hasUnsentSince(long micros) {
    return unsent > 0 && unsentSinceMicros <= micros;
  }

  /**
   * The charge that hands in what is unsent, which may be nothing. It must be {@link #confirm}ed.
   */
  synchronized Charge takeUnsent() {
    Charge payment = heard.again(unsent, Mode.FORCE);
    unsent = 0;
    return payment;
  }

  synchronized boolean hasUnsent() {
    return unsent > 0;
  }

  synchronized void confirm(Charge payment, long askedMicros, long nowMicros) {
    unconfirmed -= payment.cost();
    hear(payment, askedMicros, nowMicros);
  }

  /** Answers that overlap may come in either order, so the stricter of them stands. */
  synchronized void hear(Charge answered, long askedMicros, long nowMicros) {
    boolean overlaps = askedMicros <= heardMicros && answered.limit().equals(heard.limit());
    remaining = overlaps ? Math.min(remaining, answered.remaining()) : answered.remaining();
    heard = copy(answered);
    heardMicros = nowMicros;
  }

  /** Ends the share if nothing is owed and nothing was heard for a window, or the given age. */
  synchronized boolean retireIfIdle(long nowMicros, long maxAgeMicros) {
    retired =
        unconfirmed == 0
            && nowMicros - heardMicros >= Math.min(maxAgeMicros, heard.limit().windowMicros());
    return retired;
  }

  private long step() {
    return heard.limit().events() / heard.placement().steps();
  }

  private static Charge copy(Charge answered) {
    Charge copy = answered.again(0, Mode.PEEK);
    Charges.copyAnswer(answered, copy);
    return copy;
  }
}
