package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * The concurrency slots that one event loop's requests hold. This is the truth and an owner's count
 * is a copy: it is restated every second, which mends whatever a lost message or a new owner got
 * wrong.
 */
final class HeldSlots {
  private static final class Held {
    Charge sample;
    long granted;
    long asked;
    long fromFallback;

    Held(Charge sample) {
      this.sample = sample;
    }
  }

  private final Map<CountId, Held> byCount = new HashMap<>();
  private final LocalFallback fallback;
  private final Runnable onFirstUse;
  private boolean inUse;

  HeldSlots(LocalFallback fallback, Runnable onFirstUse) {
    this.fallback = fallback;
    this.onFirstUse = onFirstUse;
  }

  static boolean isRelease(Charge charge) {
    return Charges.isSlot(charge) && charge.mode() == Mode.REFUND;
  }

  /** Notes charges as they leave. Each must then be {@link #answered}. */
  void sending(List<Charge> charges) {
    update(
        charges,
        (held, charge) -> {
          held.asked += Charges.stake(charge);
          if (isRelease(charge)) {
            release(held, charge.cost());
          }
        });
  }

  void answered(List<Charge> charges, boolean passed) {
    update(
        charges,
        (held, charge) -> {
          held.asked -= Charges.stake(charge);
          held.granted += passed ? Charges.spent(charge) : 0;
        });
  }

  void grantedByFallback(List<Charge> charges) {
    update(charges, (held, charge) -> held.fromFallback += Charges.spent(charge));
  }

  List<Holding> holdings() {
    return byCount.entrySet().stream()
        .map(
            entry -> {
              Held held = entry.getValue();
              return new Holding(
                  entry.getKey(), held.sample.limit(), held.granted, held.granted + held.asked);
            })
        .toList();
  }

  /** Whether an owner may believe that this loop holds a slot. */
  boolean inUse() {
    return inUse;
  }

  /** To be called once the owners have been told of the holdings. */
  void restIfEmpty() {
    inUse = !byCount.isEmpty();
  }

  private void release(Held held, long slots) {
    long freed = Math.min(slots, held.granted);
    held.granted -= freed;
    long ofTheFallbacks = Math.max(0, held.fromFallback - held.granted);
    held.fromFallback -= ofTheFallbacks;
    fallback.free(held.sample, ofTheFallbacks, freed - ofTheFallbacks);
  }

  private void update(List<Charge> charges, BiConsumer<Held, Charge> change) {
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      if (!Charges.isSlot(charge) || ChargeOrder.staysHere(charge)) {
        continue;
      }
      CountId id = CountId.of(charge);
      Held held = byCount.computeIfAbsent(id, absent -> new Held(charge));
      held.sample = charge;
      change.accept(held, charge);
      if (held.granted == 0 && held.asked == 0) {
        byCount.remove(id);
      }
      if (!inUse) {
        inUse = true;
        onFirstUse.run();
      }
    }
  }
}
