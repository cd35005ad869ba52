package dev.headgate.limiter.simulation;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.limiter.simulation.Traffic.Response;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Honest clients, each kept on one node by a balancer, that send at 71% of their limit. */
final class SteadyClients implements Clients {
  private static final int EVENTS = 14;
  private static final long WINDOW_MICROS = 2 * Timeline.SECOND;
  private static final long GAP_MICROS = WINDOW_MICROS / 10;

  /** The others hold requests up, which then arrive together and may well be over the limit. */
  private static final Set<Fault> KEEP_THE_PACE =
      EnumSet.complementOf(EnumSet.of(Fault.FLOOD, Fault.LOSS, Fault.MIXED));

  private final Simulation run;
  private final Traffic traffic;
  private int passed;

  SteadyClients(Simulation run, Traffic traffic) {
    this.run = run;
    this.traffic = traffic;
  }

  @Override
  public void start() {
    Charge charge = traffic.newKey(EVENTS, WINDOW_MICROS);
    SimulatedNode node = traffic.anyNode();
    run.repeat(
        () -> GAP_MICROS,
        () -> {
          if (node.takesRequests() && !node.isFrozen()) {
            traffic.send(node, List.of(charge), response -> check(charge, response));
          }
        });
  }

  @Override
  public void finish() {
    run.time().require(passed >= 10, 0, "a steady client is served");
  }

  private void check(Charge charge, Response response) {
    passed += response.passed() ? 1 : 0;
    run.time()
        .require(
            response.outcome() != Outcome.REFUSED
                || !KEEP_THE_PACE.contains(run.fault())
                // A node does not follow the traffic of the keys that it owns itself.
                || response.node().frozenUntilMicros() > 0,
            charge.key(),
            "a client that stays on one node keeps its whole limit in a fault");
  }
}
