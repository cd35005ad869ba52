package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One event loop's recent refusals, so that a flood costs almost no bus traffic. A refusal is
 * repeated only for the same cost under the same limit, so a deploy that changes either takes
 * effect at once. Each count has one place in the table, and the latest to want it wins.
 */
final class RememberedRefusals {
  private static final int PLACES = 4_096;
  private static final long MAX_AGE_MICROS = 1_000_000;

  private record Refusal(Charge answered, long atMicros, long resets) {}

  private final @Nullable Refusal[] places = new Refusal[PLACES];
  private final LongSupplier clockMicros;
  private final LongSupplier resets;

  /** Whenever {@code resets} gives another number, everything is forgotten. */
  RememberedRefusals(LongSupplier clockMicros, LongSupplier resets) {
    this.clockMicros = clockMicros;
    this.resets = resets;
  }

  void remember(List<Charge> refused, long resetsWhenAsked) {
    for (Charge charge : refused) {
      if (charge.over()
          && !charge.placement().returnable()
          && !Charges.isSlot(charge)
          && !ChargeOrder.staysHere(charge)) {
        Charge copy = charge.again(charge.cost(), charge.mode());
        Charges.copyAnswer(charge, copy);
        places[placeOf(charge)] = new Refusal(copy, clockMicros.getAsLong(), resetsWhenAsked);
      }
    }
  }

  /** If the set is known to be refused, answers all of it and returns true. */
  boolean refuse(List<Charge> charges) {
    boolean refused = false;
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      if (charge.mode() == Mode.REFUND) {
        places[placeOf(charge)] = null;
      }
      refused |= recall(charge) && Charges.mayRefuse(charge);
    }
    return refused;
  }

  /** Answers from memory if it can, and otherwise as unused. */
  private boolean recall(Charge charge) {
    Refusal refusal = places[placeOf(charge)];
    if (refusal != null
        && isSameQuestion(refusal.answered(), charge)
        && refusal.resets() == resets.getAsLong()) {
      Charge then = refusal.answered();
      long age = clockMicros.getAsLong() - refusal.atMicros();
      if (age < Math.min(MAX_AGE_MICROS, then.waitMicros())) {
        charge.answer(
            true,
            then.used(),
            then.remaining(),
            Math.max(0, then.resetMicros() - age),
            then.waitMicros() - age);
        return true;
      }
    }
    Charges.answerUnused(charge);
    return false;
  }

  private static boolean isSameQuestion(Charge one, Charge other) {
    return one.counter() == other.counter()
        && one.key() == other.key()
        && one.cost() == other.cost()
        && one.limit().equals(other.limit());
  }

  private static int placeOf(Charge charge) {
    return (int) (charge.counter() ^ charge.key()) & (PLACES - 1);
  }
}
