package dev.headgate.cluster.counting.wire;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;

/** What both ends of a charge need to know about it. */
public final class Charges {
  private Charges() {}

  /** Whether it is about requests in flight. */
  public static boolean isSlot(Charge charge) {
    return charge.limit().algorithm() == Algorithm.CONCURRENCY;
  }

  /** Whether it would refuse its set if the cost did not fit. */
  public static boolean mayRefuse(Charge charge) {
    return charge.mode() == Mode.TAKE || charge.mode() == Mode.CHECK;
  }

  /** The most that it can add to its count. */
  public static long stake(Charge charge) {
    return charge.spends() || charge.mode() == Mode.FORCE ? charge.cost() : 0;
  }

  /** What it added to its count, given that its set passed. */
  public static long spent(Charge charge) {
    return charge.over() && charge.mode() != Mode.FORCE ? 0 : stake(charge);
  }

  /** Answers as for a key that has used nothing, which puts its limit last in any header. */
  public static void answerUnused(Charge charge) {
    charge.answer(false, 0, charge.limit().burst(), 0, 0);
  }

  /** Takes out of an answer a cost that was spent and then given back. */
  public static void answerUnspent(Charge charge) {
    long cost = spent(charge);
    charge.answer(
        charge.over(),
        Math.max(0, charge.used() - cost),
        charge.remaining() + cost,
        charge.resetMicros(),
        charge.waitMicros());
  }

  public static void copyAnswer(Charge from, Charge to) {
    to.answer(from.over(), from.used(), from.remaining(), from.resetMicros(), from.waitMicros());
  }
}
