package dev.headgate.limiter.internal;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Applies charges to the partitions that this limiter serves, and knows who holds each concurrency
 * slot, so that the slots of a holder that has fallen silent come back. Thread-safe.
 */
final class PartitionOwner implements Owner {
  /** Holders restate their slots every second. */
  private static final long LEASE_MICROS = 6_000_000;

  private record Slots(Limit limit, long count) {}

  private static final class Lease {
    final Map<CountId, Slots> slots = new HashMap<>();
    long renewedMicros;
  }

  private final CounterStore store;
  private final LongSupplier clockMicros;
  private final Map<Long, Lease> leases = new HashMap<>();

  PartitionOwner(CounterStore store, LongSupplier clockMicros) {
    this.store = store;
    this.clockMicros = clockMicros;
  }

  @Override
  public Outcome charge(long holder, List<Charge> charges) {
    for (int i = 0; i < charges.size(); i++) {
      if (Charges.isSlot(charges.get(i))) {
        return chargeWithSlots(holder, charges);
      }
    }
    return store.applyIfOpen(charges, clockMicros.getAsLong());
  }

  @Override
  public synchronized void restate(long holder, List<Holding> holdings) {
    Lease lease = renew(holder);
    Set<CountId> unmentioned = new HashSet<>(lease.slots.keySet());
    for (Holding holding : holdings) {
      unmentioned.remove(holding.id());
      long held = held(lease, holding.id());
      correct(
          lease,
          holding.id(),
          holding.limit(),
          Math.max(holding.atLeast(), Math.min(held, holding.atMost())));
    }
    unmentioned.forEach(id -> free(lease, id));
  }

  synchronized void endLapsedLeases() {
    long now = clockMicros.getAsLong();
    for (Iterator<Lease> each = leases.values().iterator(); each.hasNext(); ) {
      Lease lease = each.next();
      if (now - lease.renewedMicros >= LEASE_MICROS) {
        List.copyOf(lease.slots.keySet()).forEach(id -> free(lease, id));
        each.remove();
      }
    }
  }

  /** A holder can free only what it is known to hold, or it would free another's slot. */
  private synchronized Outcome chargeWithSlots(long holder, List<Charge> charges) {
    Lease lease = renew(holder);
    List<Charge> allowed = new ArrayList<>(charges.size());
    for (Charge charge : charges) {
      boolean frees = Charges.isSlot(charge) && charge.mode() == Mode.REFUND;
      allowed.add(
          frees
              ? charge.again(Math.min(charge.cost(), held(lease, CountId.of(charge))), Mode.REFUND)
              : charge);
    }
    Outcome outcome = store.applyIfOpen(allowed, clockMicros.getAsLong());
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = allowed.get(i);
      Charges.copyAnswer(charge, charges.get(i));
      if (outcome == Outcome.PASSED && Charges.isSlot(charge)) {
        CountId id = CountId.of(charge);
        long change = charge.mode() == Mode.REFUND ? -charge.cost() : Charges.spent(charge);
        note(lease, id, charge.limit(), held(lease, id) + change);
        if (charge.mode() == Mode.RESET) {
          leases.values().forEach(any -> any.slots.remove(id));
        }
      }
    }
    return outcome;
  }

  private Lease renew(long holder) {
    Lease lease = leases.computeIfAbsent(holder, absent -> new Lease());
    lease.renewedMicros = clockMicros.getAsLong();
    return lease;
  }

  private void free(Lease lease, CountId id) {
    correct(lease, id, requireNonNull(lease.slots.get(id)).limit(), 0);
  }

  private void correct(Lease lease, CountId id, Limit limit, long count) {
    long change = count - held(lease, id);
    if (change != 0) {
      Charge charge =
          new Charge(
              id.counter(),
              id.key(),
              limit,
              Math.abs(change),
              change > 0 ? Mode.FORCE : Mode.REFUND);
      store.apply(List.of(charge), clockMicros.getAsLong());
      note(lease, id, limit, count);
    }
  }

  private static long held(Lease lease, CountId id) {
    Slots slots = lease.slots.get(id);
    return slots == null ? 0 : slots.count();
  }

  private static void note(Lease lease, CountId id, Limit limit, long count) {
    if (count > 0) {
      lease.slots.put(id, new Slots(limit, count));
    } else {
      lease.slots.remove(id);
    }
  }
}
