package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.MILLI;
import static dev.headgate.limiter.simulation.Timeline.SECOND;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import dev.headgate.limiter.simulation.Fault.Harm;
import dev.headgate.limiter.simulation.Traffic.Response;
import java.util.ArrayList;
import java.util.List;

/** Clients that use up a daily quota, before the fault or during it, and go on trying. */
final class Quotas implements Clients {
  private static final int SYNC_STEPS = 4;

  private static final class Quota {
    final Charge charge;
    long inFlight;
    long passed;
    long spentMicros = Long.MAX_VALUE;

    Quota(Charge charge) {
      this.charge = charge;
    }

    long limit() {
      return charge.limit().events();
    }

    boolean isShared() {
      return charge.placement().sync() == Sync.SHARED;
    }
  }

  private final Simulation run;
  private final Timeline time;
  private final Traffic traffic;
  private final List<Quota> early = new ArrayList<>();
  private final List<Quota> late = new ArrayList<>();

  Quotas(Simulation run, Traffic traffic) {
    this.run = run;
    this.time = run.time();
    this.traffic = traffic;
  }

  @Override
  public void start() {
    for (int i = 0; i < 6; i++) {
      Quota quota = newQuota(time.between(1, 5), Placement.EXACT);
      early.add(quota);
      // Only one node sees it refused, and some are never refused at all.
      SimulatedNode node = traffic.anyNode();
      for (long sent = time.between(0, 1); sent <= quota.limit(); sent++) {
        time.after(time.between(0, SECOND), () -> send(node, List.of(quota)));
      }
    }
    run.repeat(
        () -> time.between(0, 200 * MILLI),
        () -> {
          if (time.now() >= run.faultMicros()) {
            send(traffic.anyNode(), List.of(time.oneOf(early)));
          }
        });

    Quota common = newQuota(20, new Placement(Sync.EXACT, 1, true, false));
    Quota own = newQuota(20, Placement.EXACT);
    Quota single = newQuota(20, Placement.EXACT);
    Quota shared = newQuota(20, new Placement(Sync.SHARED, SYNC_STEPS, false, false));
    late.addAll(List.of(common, own, single, shared));
    for (List<Quota> set :
        List.of(List.of(own, common), List.of(common), List.of(single), List.of(shared))) {
      long gap = time.between(200, 600) * MILLI;
      run.repeat(() -> time.between(0, gap), () -> send(traffic.anyNode(), set));
    }
  }

  @Override
  public void finish() {
    Quota quota = time.oneOf(early);
    long key = quota.charge.key();
    boolean spentInTime =
        quota.spentMicros <= run.faultMicros() - SECOND && run.fault() != Fault.MIXED;
    traffic.operate(
        quota.charge,
        Mode.PEEK,
        used -> {
          time.require(
              used >= quota.limit() || !spentInTime, key, "an operator sees that a key is spent");
          traffic.operate(
              quota.charge,
              Mode.RESET,
              none ->
                  traffic.send(
                      traffic.anyNode(),
                      List.of(quota.charge),
                      response ->
                          time.require(response.passed(), key, "a reset reaches every node")));
        });
  }

  /** Under {@code open} nothing is limited, so nothing is measured. */
  double overshoot() {
    return late.stream()
        .filter(quota -> !quota.isShared() && run.onFailure() == OnLimiterFailure.LOCAL)
        .mapToDouble(quota -> (double) quota.passed / quota.limit())
        .max()
        .orElse(0);
  }

  /** It may never have reached a limiter that knows of the key. */
  private boolean joinedInAFault(SimulatedNode node) {
    return run.fault() == Fault.MIXED && node.joinedMicros() > 0;
  }

  private Quota newQuota(long events, Placement placement) {
    return new Quota(traffic.newKey(events, Traffic.DAY_MICROS).placed(placement));
  }

  private void send(SimulatedNode node, List<Quota> set) {
    set.forEach(quota -> quota.inFlight++);
    traffic.send(
        node,
        set.stream().map(quota -> quota.charge).toList(),
        response -> {
          set.forEach(quota -> quota.inFlight--);
          if (response.passed()) {
            set.forEach(quota -> passed(quota, response));
          } else if (response.outcome() == Outcome.REFUSED && run.fault().doesAtMost(Harm.NONE)) {
            time.require(
                set.stream().anyMatch(quota -> quota.passed + quota.inFlight >= quota.limit()),
                set.get(0).charge.key(),
                "nobody is refused before the limit");
          }
        });
  }

  private void passed(Quota quota, Response response) {
    quota.passed++;
    if (run.onFailure() == OnLimiterFailure.OPEN && !run.fault().doesAtMost(Harm.NONE)) {
      return;
    }
    long key = quota.charge.key();
    long most = quota.limit();
    if (quota.isShared()) {
      most += (run.cluster().nodes().size() + 1) * quota.limit() / SYNC_STEPS;
    } else {
      time.require(
          quota.spentMicros > run.faultMicros() - SECOND || joinedInAFault(response.node()),
          key,
          "a key that was spent a second before a fault stays refused");
      if (quota.passed == most) {
        quota.spentMicros = time.now();
      }
    }
    boolean closed = run.onFailure() == OnLimiterFailure.CLOSED && !quota.isShared();
    if (run.fault().doesAtMost(closed ? Harm.FALLBACK : Harm.NONE)) {
      time.require(quota.passed <= most, key, "no more than the limit passes");
    }
    if (run.fault().doesAtMost(Harm.FALLBACK) && run.wasCalmSince(response.sentMicros())) {
      time.require(quota.passed <= most, key, "what passed in a fault counts after it");
    }
  }
}
