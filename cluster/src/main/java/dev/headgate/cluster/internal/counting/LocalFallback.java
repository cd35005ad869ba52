package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.internal.counting.Debts.Debt;
import dev.headgate.cluster.internal.counting.LastKnownCounts.Estimate;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts for owners that do not answer, and keeps what it owes them. A key that is known to be
 * spent is refused. Any other gets this node's share of what was last known to be left: an even
 * share, or more if the key's traffic came this way.
 *
 * <p>What it has counted stays here until the owner has it, and is then part of what is last known.
 * So an owner that comes and goes grants no new share each time. Thread-safe.
 */
final class LocalFallback {
  /** Keeps these counts apart from the node's local ones, whose store they share. */
  private static final long COUNTER_SALT = 0x5374_616e_6449_6e21L;

  /** A debt on its way to the owner. */
  record Payment(Debt debt, Charge charge) {}

  private final CounterStore store;
  private final SpentKeys spentKeys;
  private final Consumer<Charge> localCopy;
  private final LongSupplier clockMicros;
  private final Runnable onDebt;
  private final LastKnownCounts lastKnown = new LastKnownCounts();
  private final Debts debts = new Debts();
  private volatile long paidMicros = Long.MIN_VALUE;

  /**
   * @param localCopy answers a look from the counts of a limiter in this process, if there is one
   */
  LocalFallback(
      CounterStore store,
      SpentKeys spentKeys,
      Consumer<Charge> localCopy,
      LongSupplier clockMicros,
      Runnable onDebt) {
    this.store = store;
    this.spentKeys = spentKeys;
    this.localCopy = localCopy;
    this.clockMicros = clockMicros;
    this.onDebt = onDebt;
  }

  /** Slots are not freed here but by {@link #free}, since only their holder knows who gave them. */
  Outcome charge(List<Charge> charges, Routes routes) {
    long now = clockMicros.getAsLong();
    List<Allowance> allowances =
        charges.stream().map(one -> new Allowance(one, routes, now)).toList();
    boolean passed = store.apply(allowances.stream().map(each -> each.local).toList(), now);
    for (Allowance allowance : allowances) {
      allowance.answer(now);
      if (passed && !Charges.isSlot(allowance.charge)) {
        allowance.owe(now);
      }
    }
    return passed ? Outcome.PASSED : Outcome.REFUSED;
  }

  void free(Charge slot, long ofTheFallbacks, long ofTheOwners) {
    if (ofTheFallbacks > 0) {
      apply(local(slot, slot.limit(), ofTheFallbacks, Mode.REFUND));
    }
    lastKnown.lower(slot, ofTheOwners);
  }

  void forget(Charge reset) {
    debts.forget(reset);
    lastKnown.lower(reset, Long.MAX_VALUE);
    apply(local(reset, reset.limit(), 0, Mode.RESET));
  }

  /** Learns from an owner's answers how the keys stand. */
  void answered(List<Charge> charges, Outcome outcome) {
    long now = clockMicros.getAsLong();
    for (int i = 0; i < charges.size() && outcome != Outcome.UNAVAILABLE; i++) {
      Charge charge = charges.get(i);
      lastKnown.hear(charge, outcome == Outcome.PASSED ? change(charge) : 0, now);
    }
  }

  /** An owner has applied charges that timed out, so that much less is owed to it. */
  void answeredLate(List<Charge> charges, Outcome outcome) {
    if (outcome == Outcome.UNAVAILABLE) {
      return;
    }
    paidMicros = clockMicros.getAsLong();
    for (Charge charge : charges) {
      lastKnown.catchUp(charge, clockMicros.getAsLong());
      long change = change(charge);
      if (outcome == Outcome.PASSED && change < 0) {
        debts.cancelRefund(charge);
      } else if (outcome == Outcome.PASSED && change > 0 && !Charges.isSlot(charge)) {
        long owed = debts.add(new Debt(charge, -change, clockMicros.getAsLong()));
        // What had been paid already is now owed back, and the payment takes it off the count here.
        handedOver(charge, change + Math.min(0, owed));
        onDebt.run();
      }
    }
  }

  /** Takes out some of the debts whose owners answer. Each must be {@link #paid}. */
  List<Payment> takePayments(Routes routes, int atMost) {
    return debts.takePayable(routes, atMost).stream()
        .map(debt -> new Payment(debt, paymentOf(debt, routes)))
        .toList();
  }

  /** A payment that fails is owed again, and is not counted here a second time. */
  void paid(Payment payment, Outcome outcome) {
    if (outcome == Outcome.UNAVAILABLE) {
      debts.add(payment.debt());
      onDebt.run();
    } else {
      paidMicros = clockMicros.getAsLong();
      lastKnown.catchUp(payment.charge(), clockMicros.getAsLong());
      handedOver(payment.charge(), payment.debt().amount());
    }
  }

  /**
   * Whether a refund may undo a charge that was paid in later. The owner then has none of its age.
   */
  boolean isOlderThanItsPayment(Charge charge) {
    return charge.ageMicros() > 0
        && charge.ageMicros() < charge.limit().windowMicros()
        && clockMicros.getAsLong() - charge.ageMicros() <= paidMicros;
  }

  long debtsDropped() {
    return debts.dropped();
  }

  /**
   * An owner counts a payment as spent now, though it has been ageing here. In full, that would
   * refuse an honest client for a window after the fault, so it shrinks with its oldest part.
   */
  private Charge paymentOf(Debt debt, Routes routes) {
    Charge sample = debt.sample();
    long now = clockMicros.getAsLong();
    paidMicros = now;
    if (debt.amount() < 0) {
      // What it undoes may have reached the owner late, so only an expired refund keeps its age.
      long age = now - debt.sinceMicros();
      return sample
          .again(-debt.amount(), Mode.REFUND)
          .refund(age < sample.limit().windowMicros() ? 0 : age);
    }
    Limit limit = sample.limit();
    double share = shareOf(lastKnown.estimate(sample, debt.sinceMicros(), now), routes);
    Charge counted =
        apply(local(sample, isBucket(limit) ? scaled(limit, share, 0) : limit, 0, Mode.PEEK));
    long window = limit.windowMicros();
    long lifeMicros = Math.max(counted.resetMicros(), window - (now - debt.sinceMicros()));
    boolean shrinks = !isBucket(limit) && limit.alignment() == Limit.Alignment.FIRST_REQUEST;
    double unexpiredPart = shrinks ? Math.min(1, (double) lifeMicros / window) : 1;
    return sample.again(
        Math.round(unexpiredPart * Math.min(debt.amount(), counted.used())), Mode.FORCE);
  }

  /** A bucket is topped up to what is last known, not added to it, so it keeps its count. */
  private void handedOver(Charge charge, long amount) {
    if (amount > 0 && !isBucket(charge.limit())) {
      apply(local(charge, charge.limit(), amount, Mode.REFUND));
    }
  }

  private Charge apply(Charge charge) {
    store.apply(List.of(charge), clockMicros.getAsLong());
    return charge;
  }

  private static long change(Charge passed) {
    return passed.mode() == Mode.REFUND ? -passed.cost() : Charges.spent(passed);
  }

  private static double shareOf(Estimate known, Routes routes) {
    return Math.max(1.0 / routes.rulesNodes(), known.ownShare());
  }

  private static Charge local(Charge charge, Limit limit, long cost, Mode mode) {
    return new Charge(
        charge.counter() ^ COUNTER_SALT, charge.key(), limit, cost, mode, charge.ageMicros());
  }

  /** A share of what is left once so much is used. A bucket refills at its share of the rate. */
  private static Limit scaled(Limit limit, double share, long used) {
    long burst = ceil(share * Math.max(0, limit.burst() - used));
    return new Limit(
        limit.algorithm(),
        isBucket(limit) ? ceil(share * limit.events()) : burst,
        limit.windowMicros(),
        burst,
        limit.maxDelayMicros(),
        limit.alignment());
  }

  private static boolean isBucket(Limit limit) {
    return limit.algorithm() == Algorithm.TOKEN_BUCKET;
  }

  /** A third of 21 is 7, whatever its last bit says. */
  private static long ceil(double amount) {
    return (long) Math.ceil(amount * (1 - 1e-12));
  }

  /** One charge, as it is asked of this node's own count. */
  private final class Allowance {
    final Charge charge;
    final Charge local;
    private final @Nullable SpentKey spent;
    private final Estimate known;
    private final long usedHere;

    Allowance(Charge charge, Routes routes, long nowMicros) {
      this.charge = charge;
      this.known = estimate(routes.servedUntilMicros(charge.key(), nowMicros), nowMicros);
      Limit limit = charge.limit();
      double share = shareOf(known, routes);
      boolean asks = charge.mode() != Mode.FORCE && charge.mode() != Mode.REFUND;
      boolean over = asks && spentKeys.waitMicros(charge, charge.cost(), nowMicros) > 0;
      this.spent = over ? spentKeys.find(charge) : null;
      long used = over ? limit.burst() : asks && !isBucket(limit) ? known.used() : 0;
      Mode mode = HeldSlots.isRelease(charge) ? Mode.PEEK : charge.mode();
      this.local = local(charge, scaled(limit, share, used), charge.cost(), mode);
      this.usedHere =
          mode == Mode.REFUND ? apply(local(charge, local.limit(), 0, Mode.PEEK)).used() : 0;
      if (asks && !over && isBucket(limit)) {
        topUp(local.limit(), local.limit().burst() - scaled(limit, share, known.used()).burst());
      }
    }

    void answer(long nowMicros) {
      if (spent != null && spent.answerIfOver(charge, nowMicros)) {
        return;
      }
      long carried = isBucket(charge.limit()) ? 0 : known.used();
      charge.answer(
          local.over(),
          local.used() + carried,
          local.remaining(),
          carried > 0 ? known.freesMicros() : local.resetMicros(),
          carried > 0 ? Math.min(local.waitMicros(), known.freesMicros()) : local.waitMicros());
    }

    /** A refund of a whole limit empties a tally, and is owed only as far as that was used. */
    void owe(long nowMicros) {
      boolean empties = charge.cost() > 1 && charge.cost() >= charge.limit().burst();
      long change = empties ? Math.max(change(charge), -usedHere - known.used()) : change(charge);
      if (change == 0) {
        return;
      }
      debts.add(new Debt(charge, change, nowMicros - charge.ageMicros()));
      onDebt.run();
      if (-change > usedHere) {
        // It refunds what the owner had counted.
        lastKnown.lower(charge, -change - usedHere);
        if (spentKeys.has(charge)) {
          spentKeys.retract(charge, nowMicros);
        }
      }
    }

    private Estimate estimate(long faultMicros, long nowMicros) {
      Estimate heard = lastKnown.estimate(charge, faultMicros, nowMicros);
      if (heard.fresh()) {
        return heard;
      }
      Charge copy = charge.again(0, Mode.PEEK);
      localCopy.accept(copy);
      return copy.used() > heard.used()
          ? new Estimate(copy.used(), copy.resetMicros(), heard.ownShare(), false)
          : heard;
    }

    private void topUp(Limit bucket, long used) {
      long missing = used - apply(local(charge, bucket, 0, Mode.PEEK)).used();
      if (missing > 0) {
        apply(local(charge, bucket, missing, Mode.FORCE));
      }
    }
  }
}
