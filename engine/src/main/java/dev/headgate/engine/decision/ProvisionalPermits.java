package dev.headgate.engine.decision;

import static java.util.Objects.requireNonNull;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.policy.Global;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Tells a limit that is spent from one that is filled by permits which may yet be refunded. Only
 * counters that are not atomic have such permits: they charge a set owner by owner.
 *
 * <p>Two tallies lie beside a count, under its key, so that their owner changes them in one step
 * with it. <em>Pending</em> rises with each provisional permit, and falls with its refund or its
 * commit. <em>Disputes</em> rises with each refusal that wants a ban. A limit is surely spent if it
 * is over while nothing is pending. The refused request asks that as it adds its dispute, and a
 * request that passed asks it as it commits, if a dispute came meanwhile. Whichever of them is last
 * sees the other, so nobody waits or polls, and no excess is missed.
 */
final class ProvisionalPermits {
  private static final long PENDING = 0x70_656e_6469_6e67L;
  private static final long DISPUTES = 0x6469_7370_7574_6573L;
  private static final long MIN_LIFE_MICROS = 1_000_000;

  /** A hit whose limit is surely spent, and the charge that says for how long. */
  record Excess(Hit hit, Charge over) {}

  /**
   * A provisional permit under one rule. Rules that share a count share its pending charge.
   *
   * @param disputes the look that went with the permit
   */
  record Hold(Hit hit, Charge pending, Charge disputes) {}

  private record Probe(Hit hit, Charge count, Charge pending, Charge disputes) {
    boolean isSpent() {
      return count.over() && pending.used() == 0;
    }
  }

  private final long timeoutMicros;

  /** Its window outlasts a set and its commit, and ends what a node that crashed left pending. */
  private final Limit tally;

  ProvisionalPermits(Global global) {
    timeoutMicros = TimeUnit.MICROSECONDS.convert(global.distribution().limiterTimeout());
    long life = Math.max(MIN_LIFE_MICROS, 4 * timeoutMicros);
    tally =
        new Limit(
            Algorithm.SLIDING_WINDOW, Tally.ALL, life, Tally.ALL, 0, Limit.Alignment.FIRST_REQUEST);
  }

  /** Whether another owner may refuse the set after this charge has been applied. */
  static boolean isProvisional(Charge charge, List<Charge> set) {
    for (Charge other : set) {
      if ((other.mode() == Mode.TAKE || other.mode() == Mode.CHECK)
          && (other.key() != charge.key() || isLocal(other) != isLocal(charge))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Adds to a set the charges that mark its provisional permits.
   *
   * @param marked whether a hit's permit could earn any request a ban
   */
  List<Hold> hold(List<Hit> hits, List<Charge> set, Predicate<Hit> marked) {
    List<Hold> holds = new ArrayList<>();
    for (Hit spender : hits) {
      Charge permit = spender.charge();
      if (permit == null
          || !permit.spends()
          || !isTracked(permit)
          || !isProvisional(permit, set)
          || !marked.test(spender)) {
        continue;
      }
      Charge pending = pending(permit, 1, Mode.FORCE);
      set.add(pending);
      for (Hit hit : hits) {
        if (hit.cause() == Hit.Cause.LIMIT
            && ChargeSet.isSameCount(requireNonNull(hit.charge()), permit)) {
          Charge disputes = disputes(hit, 0, Mode.PEEK);
          set.add(disputes);
          holds.add(new Hold(hit, pending, disputes));
        }
      }
    }
    return holds;
  }

  /**
   * Ends the holds of a set that passed, in one set with the other charges given. The callback
   * hears of each limit that refused a request meanwhile and is now surely spent.
   */
  void commit(List<Hold> holds, List<Charge> others, Ledger ledger, Consumer<Excess> disputed) {
    List<Charge> set = new ArrayList<>(others);
    List<Probe> probes = new ArrayList<>();
    for (int i = 0; i < holds.size(); i++) {
      Hold hold = holds.get(i);
      boolean shares = i > 0 && ChargeSet.isSameCount(holds.get(i - 1).pending(), hold.pending());
      Charge pending = shares ? probes.get(i - 1).pending() : hold.pending().refund(0);
      Probe probe =
          new Probe(hold.hit(), look(hold.hit()), pending, disputes(hold.hit(), 0, Mode.PEEK));
      probes.add(probe);
      if (!shares) {
        set.add(pending);
      }
      set.addAll(List.of(probe.count(), probe.disputes()));
    }
    ledger
        .counters()
        .charge(
            set,
            outcome -> {
              for (int i = 0; i < probes.size() && outcome == Outcome.PASSED; i++) {
                Probe probe = probes.get(i);
                if (probe.isSpent() && probe.disputes().used() > holds.get(i).disputes().used()) {
                  disputed.accept(new Excess(probe.hit(), probe.count()));
                }
              }
            });
  }

  /**
   * Whether a refusal needs, and allows, a second look. A limit that may free up by itself before
   * that look arrives allows none: room would not show that a permit was refunded.
   */
  boolean isInDoubt(Hit hit, Ledger ledger) {
    Charge over = hit.charge();
    return !ledger.counters().isAtomic()
        && over != null
        && over.refuses()
        && hit.cause() == Hit.Cause.LIMIT
        && hit.rule().quota() != null
        && isTracked(over)
        && over.waitMicros() >= timeoutMicros;
  }

  /**
   * Takes a second look at limits that refused. The callback hears of those that are surely spent,
   * or of all if the counters are out of reach.
   */
  void confirm(List<Hit> refusals, Ledger ledger, Consumer<List<Hit>> spent) {
    List<Charge> set = new ArrayList<>();
    List<Probe> probes = new ArrayList<>();
    for (Hit hit : refusals) {
      Charge count = look(hit);
      Probe probe =
          new Probe(hit, count, pending(count, 0, Mode.PEEK), disputes(hit, 1, Mode.FORCE));
      probes.add(probe);
      set.addAll(List.of(count, probe.pending(), probe.disputes()));
    }
    ledger
        .counters()
        .charge(
            set,
            outcome ->
                spent.accept(
                    probes.stream()
                        .filter(probe -> outcome != Outcome.PASSED || probe.isSpent())
                        .map(Probe::hit)
                        .toList()));
  }

  /** A shared count is charged without asking its owner, and a slot may be freed at any time. */
  private static boolean isTracked(Charge charge) {
    return charge.placement().sync() != Sync.SHARED
        && charge.limit().algorithm() != Algorithm.CONCURRENCY;
  }

  private static boolean isLocal(Charge charge) {
    return charge.placement().sync() == Sync.LOCAL;
  }

  private static Charge look(Hit hit) {
    Charge charge = requireNonNull(hit.charge());
    return charge.again(charge.cost(), Mode.PEEK);
  }

  private Charge pending(Charge count, long amount, Mode mode) {
    return beside(count, count.counter() ^ PENDING, amount, mode);
  }

  /** By rule, since rules that share a count have limits and bans of their own. */
  private Charge disputes(Hit hit, long amount, Mode mode) {
    Charge count = requireNonNull(hit.charge());
    return beside(count, hit.compiled().banOn(count.key()).scope() ^ DISPUTES, amount, mode);
  }

  private Charge beside(Charge count, long counter, long amount, Mode mode) {
    Placement where = count.placement();
    return new Charge(counter, count.key(), tally, amount, mode)
        .placed(new Placement(where.sync(), 1, where.common(), true));
  }
}
