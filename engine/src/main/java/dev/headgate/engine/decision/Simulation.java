package dev.headgate.engine.decision;

import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.ruleset.Surroundings;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/** Fresh counters on a clock that the caller sets, for judging requests that are not live. */
public final class Simulation {
  private static final long SWEEP_MILLIS = 600_000;
  private static final long MIN_KEYS_TO_SWEEP = 65_536;

  private final CounterStore store;
  private final Ledger ledger;
  private long nowMillis;
  private long keysAtNextSweep = MIN_KEYS_TO_SWEEP;

  public Simulation(long maxKeys) {
    this(maxKeys, Ledger.Alerts.NONE);
  }

  Simulation(long maxKeys, Ledger.Alerts alerts) {
    this.store = new CounterStore(maxKeys);
    Counters counters = store.at(() -> nowMillis * 1000);
    this.ledger = new Ledger(counters, new BanList(ban -> {}), alerts, () -> nowMillis * 1000);
  }

  /** The clock stays at this time, so the decision is also settled at it. */
  public Decision decide(CompiledPolicy policy, Request request, long atMillis) {
    return decide(policy, request, atMillis, Surroundings.OFFLINE);
  }

  Decision decide(
      CompiledPolicy policy, Request request, long atMillis, Surroundings surroundings) {
    sweepIfDoubled(atMillis);
    AtomicReference<Decision> decision = new AtomicReference<>();
    policy.decide(request, ledgerAt(atMillis), surroundings, decision::set);
    return Objects.requireNonNull(decision.get(), "counters in this process answer at once");
  }

  /** Sweeping by size, not by the clock, costs the same for each key however time jumps. */
  private void sweepIfDoubled(long atMillis) {
    if (store.size() >= keysAtNextSweep) {
      boolean finished = false;
      while (!finished) {
        finished = store.sweep(atMillis * 1000);
      }
      keysAtNextSweep = Math.max(MIN_KEYS_TO_SWEEP, 2 * store.size());
    }
  }

  /** How many counters were dropped for room while they still counted something. */
  public long evictions() {
    return store.evictions();
  }

  /** How often a sliding window forgot when its requests came, for lack of memory. */
  public long precisionLosses() {
    return store.precisionLosses();
  }

  /** Sets the clock. */
  public Ledger ledgerAt(long atMillis) {
    if (atMillis / SWEEP_MILLIS > nowMillis / SWEEP_MILLIS) {
      ledger.bans().sweep(atMillis);
    }
    nowMillis = atMillis;
    return ledger;
  }
}
