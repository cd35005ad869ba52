package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Counts for owners that do not answer, against this node's share of each limit, and keeps what it
 * owes them. Its counts outlast the fault, so an owner that comes and goes grants no new share each
 * time. Thread-safe.
 */
final class LocalFallback {
  /** Beyond this, keys are still limited, but their owners never hear of it. */
  private static final int MAX_DEBTS = HeapShare.items(64, 240, 100_000);

  /** Keeps these counts apart from the node's local ones, whose store they share. */
  private static final long COUNTER_SALT = 0x5374_616e_6449_6e21L;

  private record Debt(Charge original, Limit share, long amount) {}

  private final CounterStore store;
  private final LongSupplier clockMicros;
  private final Map<CountId, Debt> debts = new ConcurrentHashMap<>();

  LocalFallback(CounterStore store, LongSupplier clockMicros) {
    this.store = store;
    this.clockMicros = clockMicros;
  }

  /**
   * Slots are not freed here but by {@link #release}, since only their holder knows who gave them.
   */
  Outcome charge(List<Charge> charges, int rulesNodes) {
    List<Charge> shares = new ArrayList<>();
    for (Charge charge : charges) {
      shares.add(
          own(
              charge,
              shareOf(charge.limit(), rulesNodes),
              charge.cost(),
              HeldSlots.isRelease(charge) ? Mode.PEEK : charge.mode()));
    }
    boolean passed = store.apply(shares, clockMicros.getAsLong());
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      Charges.copyAnswer(shares.get(i), charge);
      if (passed && !Charges.isSlot(charge)) {
        owe(charge, shares.get(i).limit());
      }
    }
    return passed ? Outcome.PASSED : Outcome.REFUSED;
  }

  void release(Charge slot, long slots) {
    apply(own(slot, slot.limit(), slots, Mode.REFUND));
  }

  void forget(Charge reset) {
    debts.remove(CountId.of(reset));
    apply(own(reset, reset.limit(), 0, Mode.RESET));
  }

  /** Takes out some of the debts whose owners answer, as the charges that pay them. */
  List<Charge> takeDebts(Routes routes, int atMost) {
    List<Charge> payments = new ArrayList<>();
    Iterator<CountId> owed = debts.keySet().iterator();
    while (owed.hasNext() && payments.size() < atMost) {
      CountId id = owed.next();
      Debt debt = routes.of(id.key()).isOwner() ? debts.remove(id) : null;
      if (debt != null) {
        // What has left the window meanwhile is owed no longer.
        long counting = apply(own(debt.original(), debt.share(), 0, Mode.PEEK)).used();
        payments.add(debt.original().again(Math.min(debt.amount(), counting), Mode.FORCE));
      }
    }
    return payments;
  }

  private void owe(Charge charge, Limit share) {
    long change = charge.mode() == Mode.REFUND ? -charge.cost() : Charges.spent(charge);
    if (change != 0) {
      debts.compute(
          CountId.of(charge),
          (id, debt) -> {
            long amount = (debt == null ? 0 : debt.amount()) + change;
            return amount <= 0 || (debt == null && debts.size() >= MAX_DEBTS)
                ? null
                : new Debt(charge, share, amount);
          });
    }
  }

  private Charge apply(Charge charge) {
    store.apply(List.of(charge), clockMicros.getAsLong());
    return charge;
  }

  private static Charge own(Charge charge, Limit limit, long cost, Mode mode) {
    return new Charge(
        charge.counter() ^ COUNTER_SALT, charge.key(), limit, cost, mode, charge.ageMicros());
  }

  private static Limit shareOf(Limit limit, int nodes) {
    return new Limit(
        limit.algorithm(),
        ceilDiv(limit.events(), nodes),
        limit.windowMicros(),
        ceilDiv(limit.burst(), nodes),
        limit.maxDelayMicros(),
        limit.alignment());
  }

  private static long ceilDiv(long amount, int parts) {
    return -Math.floorDiv(-amount, parts);
  }
}
