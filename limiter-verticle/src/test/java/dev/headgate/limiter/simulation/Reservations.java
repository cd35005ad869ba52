package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.MILLI;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import dev.headgate.limiter.simulation.Fault.Harm;
import dev.headgate.limiter.simulation.Traffic.Response;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Clients of a {@code reserve} rule who never fail: each holds its last permit for a while, one
 * request at a time, and is refunded. So their keys are spent and retracted again and again.
 */
final class Reservations implements Clients {
  private static final Placement RETURNABLE = new Placement(Sync.EXACT, 1, false, true);

  private final Simulation run;
  private final Timeline time;
  private final Traffic traffic;
  private final List<Charge> keys = new ArrayList<>();
  private final Set<Charge> busy = new HashSet<>();

  Reservations(Simulation run, Traffic traffic) {
    this.run = run;
    this.time = run.time();
    this.traffic = traffic;
  }

  @Override
  public void start() {
    for (int i = 0; i < 2; i++) {
      Charge key =
          traffic.newKey(Algorithm.SLIDING_WINDOW, 1, Traffic.DAY_MICROS).placed(RETURNABLE);
      keys.add(key);
      run.repeat(
          () -> time.between(0, 800 * MILLI),
          () -> {
            if (busy.add(key)) {
              traffic.send(traffic.anyNode(), List.of(key), response -> answered(key, response));
            }
          });
    }
  }

  /** A fault or a handover can lose a refund. One that arrived must end the refusal everywhere. */
  @Override
  public void finish() {
    for (Charge key : keys) {
      traffic.operate(
          key,
          Mode.PEEK,
          used -> {
            time.require(used == 0 || !keepsRefunds(), key.key(), "no refund is lost");
            if (used == 0 && run.fault().doesAtMost(Harm.FALLBACK)) {
              traffic.send(
                  traffic.anyNode(),
                  List.of(key),
                  response ->
                      time.require(response.passed(), key.key(), "a refund ends a refusal"));
            }
          });
    }
  }

  private boolean keepsRefunds() {
    return run.fault().keepsReplies() && !run.fault().movesPartitions();
  }

  private void answered(Charge key, Response response) {
    if (!response.passed()) {
      busy.remove(key);
      return;
    }
    long heldMillis = time.between(1, 400);
    Counters counters = response.node().client().countersFor(response.loop());
    response
        .loop()
        .schedule(
            heldMillis,
            () -> {
              time.note(key.key(), () -> "refunded on " + response.node());
              counters.charge(List.of(key.refund(heldMillis * MILLI)), done -> busy.remove(key));
            });
  }
}
