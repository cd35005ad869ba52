package dev.headgate.limiter.internal;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * Knows who holds each concurrency slot, so that the slots of a holder that has fallen silent come
 * back. A holder is one event loop and has its own lock, so threads seldom meet here. Thread-safe.
 */
final class SlotLeases {
  /** Holders restate their slots every second. */
  private static final long LEASE_MILLIS = 6_000;

  private record Slots(Limit limit, long count) {}

  private static final class Lease {
    final Map<CountId, Slots> slots = new HashMap<>();
    long silentMillis;
    boolean ended;

    long held(CountId id) {
      Slots held = slots.get(id);
      return held == null ? 0 : held.count();
    }

    void note(CountId id, Limit limit, long count) {
      if (count > 0) {
        slots.put(id, new Slots(limit, count));
      } else {
        slots.remove(id);
      }
    }
  }

  private final CounterStore store;
  private final LongSupplier clockMicros;
  private final Map<Long, Lease> leases = new ConcurrentHashMap<>();

  SlotLeases(CounterStore store, LongSupplier clockMicros) {
    this.store = store;
    this.clockMicros = clockMicros;
  }

  /** Applies a set that concerns slots. */
  Outcome charge(long holder, List<Charge> charges) {
    Outcome outcome = withRenewed(holder, lease -> charge(lease, charges));
    for (Charge charge : charges) {
      if (outcome == Outcome.PASSED && Charges.isSlot(charge) && charge.mode() == Mode.RESET) {
        leases.values().forEach(lease -> forget(lease, CountId.of(charge)));
      }
    }
    return outcome;
  }

  void restate(long holder, List<Holding> holdings) {
    withRenewed(
        holder,
        lease -> {
          Set<CountId> unmentioned = new HashSet<>(lease.slots.keySet());
          for (Holding holding : holdings) {
            unmentioned.remove(holding.id());
            long held = Math.min(lease.held(holding.id()), holding.atMost());
            correct(lease, holding.id(), holding.limit(), Math.max(holding.atLeast(), held));
          }
          unmentioned.forEach(id -> free(lease, id));
          return Outcome.PASSED;
        });
  }

  /** Leases age by the limiter's ticks and not by its clock, so its own pause ends none. */
  void age(long millis) {
    leases.forEach(
        (holder, lease) -> {
          synchronized (lease) {
            lease.silentMillis += millis;
            if (lease.silentMillis > LEASE_MILLIS) {
              List.copyOf(lease.slots.keySet()).forEach(id -> free(lease, id));
              lease.ended = true;
              leases.remove(holder);
            }
          }
        });
  }

  private Outcome withRenewed(long holder, Function<Lease, Outcome> action) {
    while (true) {
      Lease lease = leases.computeIfAbsent(holder, absent -> new Lease());
      synchronized (lease) {
        if (!lease.ended) {
          lease.silentMillis = 0;
          return action.apply(lease);
        }
      }
    }
  }

  /** A holder can free only what it is known to hold, or it would free another's slot. */
  private Outcome charge(Lease lease, List<Charge> charges) {
    List<Charge> allowed = new ArrayList<>(charges.size());
    for (Charge charge : charges) {
      boolean frees = Charges.isSlot(charge) && charge.mode() == Mode.REFUND;
      allowed.add(
          frees
              ? charge.again(Math.min(charge.cost(), lease.held(CountId.of(charge))), Mode.REFUND)
              : charge);
    }
    Outcome outcome = store.applyIfOpen(allowed, clockMicros.getAsLong());
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = allowed.get(i);
      Charges.copyAnswer(charge, charges.get(i));
      if (outcome == Outcome.PASSED && Charges.isSlot(charge)) {
        CountId id = CountId.of(charge);
        long change = charge.mode() == Mode.REFUND ? -charge.cost() : Charges.spent(charge);
        lease.note(id, charge.limit(), lease.held(id) + change);
      }
    }
    return outcome;
  }

  private static void forget(Lease lease, CountId id) {
    synchronized (lease) {
      lease.slots.remove(id);
    }
  }

  private void free(Lease lease, CountId id) {
    correct(lease, id, requireNonNull(lease.slots.get(id)).limit(), 0);
  }

  private void correct(Lease lease, CountId id, Limit limit, long count) {
    long change = count - lease.held(id);
    if (change != 0) {
      Mode mode = change > 0 ? Mode.FORCE : Mode.REFUND;
      Charge charge = new Charge(id.counter(), id.key(), limit, Math.abs(change), mode);
      store.apply(List.of(charge), clockMicros.getAsLong());
      lease.note(id, limit, count);
    }
  }
}
