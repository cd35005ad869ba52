package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.MILLI;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.limiter.simulation.Traffic.Response;
import java.util.ArrayList;
import java.util.List;

/** Clients that want more concurrency slots than they may have. */
final class Slots implements Clients {
  private final Simulation run;
  private final Timeline time;
  private final Traffic traffic;
  private final Charge slot;
  private final List<Response> held = new ArrayList<>();

  Slots(Simulation run, Traffic traffic) {
    this.run = run;
    this.time = run.time();
    this.traffic = traffic;
    this.slot = traffic.newKey(Algorithm.CONCURRENCY, time.between(1, 3), 0);
  }

  @Override
  public void start() {
    run.repeat(
        () -> time.between(0, 250 * MILLI),
        () -> traffic.send(traffic.anyNode(), List.of(slot), this::answered));
  }

  @Override
  public void finish() {
    traffic.operate(
        slot,
        Mode.PEEK,
        used -> time.require(used == 0, slot.key(), "every slot comes back, a dead node's too"));
  }

  private void answered(Response response) {
    if (!response.passed()) {
      return;
    }
    held.add(response);
    // A lease outlasts any pause, but not a long block. A new owner learns of slots a little late.
    boolean leasesHold = run.fault().keepsReplies() && !run.fault().movesPartitions();
    if (!response.fellBack() && (leasesHold || time.now() < run.faultMicros())) {
      time.require(
          held.stream().filter(each -> !each.fellBack()).count() <= slot.limit().events(),
          slot.key(),
          "an owner grants no slot twice");
    }
    response
        .loop()
        .schedule(time.between(1, Fault.MAX_SLOT_HOLD_MICROS / MILLI), () -> free(response));
  }

  private void free(Response holder) {
    held.remove(holder);
    time.note(slot.key(), () -> "freed on " + holder.node());
    holder.node().client().countersFor(holder.loop()).charge(List.of(slot.refund(0)), done -> {});
  }
}
