package dev.headgate.limiter.simulation;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.limiter.simulation.Fault.Harm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Clients far below their limit, whose counts at the end are compared with what passed. */
final class Totals implements Clients {
  /** What a crash may lose. */
  private static final long UNCOPIED_MICROS = 250 * Timeline.MILLI;

  private final Simulation run;
  private final Timeline time;
  private final Traffic traffic;
  private final Map<Charge, List<Long>> passTimes = new LinkedHashMap<>();
  private final Map<Charge, Integer> passedAfterRecovery = new HashMap<>();
  private final Map<Charge, Integer> inDoubt = new HashMap<>();

  Totals(Simulation run, Traffic traffic) {
    this.run = run;
    this.time = run.time();
    this.traffic = traffic;
  }

  @Override
  public void start() {
    for (int i = 0; i < 2; i++) {
      Charge charge = traffic.newKey(Algorithm.FIXED_WINDOW, 1_000_000, Traffic.DAY_MICROS);
      passTimes.put(charge, new ArrayList<>());
      run.repeat(() -> time.between(0, 300 * Timeline.MILLI), () -> send(charge));
    }
  }

  @Override
  public void finish() {
    passTimes
        .keySet()
        .forEach(charge -> traffic.operate(charge, Mode.PEEK, used -> check(charge, used)));
  }

  private void send(Charge charge) {
    inDoubt.merge(charge, 1, Integer::sum);
    traffic.send(
        traffic.anyNode(),
        List.of(charge),
        response -> {
          time.require(
              response.outcome() != Outcome.REFUSED,
              charge.key(),
              "a client far below its limit is not refused");
          // In mixed faults the reply to a payment may be lost too.
          boolean waited = time.now() - response.sentMicros() > Timeline.MILLI;
          if (!response.fellBack() || (!waited && run.fault() != Fault.MIXED)) {
            inDoubt.merge(charge, -1, Integer::sum);
          }
          if (response.passed()) {
            passTimes.get(charge).add(time.now());
            if (time.now() > run.faultMicros() && run.wasCalmSince(response.sentMicros())) {
              passedAfterRecovery.merge(charge, 1, Integer::sum);
            }
          }
        });
  }

  private void check(Charge charge, long used) {
    List<Long> times = passTimes.get(charge);
    long least = passedAfterRecovery.getOrDefault(charge, 0);
    if (run.fault().doesAtMost(Harm.FALLBACK)) {
      least = times.size();
    } else if (run.fault().doesAtMost(Harm.LOST_COUNTS)) {
      least += times.stream().filter(at -> at < run.faultMicros() - UNCOPIED_MICROS).count();
    }
    time.require(used >= least, charge.key(), "no count is lost: " + least + " are due");
    // A charge that its owner applied counts twice if the reply never comes.
    long most = times.size() + (run.fault().keepsReplies() ? 0L : inDoubt.get(charge));
    time.require(used <= most, charge.key(), "nothing counts twice: " + most + " passed");
  }
}
