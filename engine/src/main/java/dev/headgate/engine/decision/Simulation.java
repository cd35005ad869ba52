package dev.headgate.engine.decision;

import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.request.Request;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/** Fresh counters on a clock that the caller sets, for judging requests that are not live. */
public final class Simulation {
  private final CounterStore store;

  public Simulation(long maxKeys) {
    this.store = new CounterStore(maxKeys);
  }

  public Decision decide(CompiledPolicy policy, Request request, long nowMillis) {
    Counters counters = store.at(() -> nowMillis * 1000);
    AtomicReference<Decision> decision = new AtomicReference<>();
    policy.decide(request, counters, nowMillis, decision::set);
    return Objects.requireNonNull(decision.get(), "counters in this process answer at once");
  }
}
