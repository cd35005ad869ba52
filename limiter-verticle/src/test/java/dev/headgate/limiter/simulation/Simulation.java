package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.MILLI;
import static dev.headgate.limiter.simulation.Timeline.SECOND;

import dev.headgate.cluster.RoleName;
import dev.headgate.engine.policy.Global.Distribution;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import dev.headgate.limiter.simulation.Fault.Harm;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * One run: a cluster starts, serves clients, suffers a fault and recovers. The seed decides all of
 * it. Each kind of client checks its own promises at every response.
 */
final class Simulation {
  static final long TIMEOUT_MICROS = 250 * MILLI;
  private static final List<Fault> FAULTS = List.of(Fault.values());
  private static final long CALM_MICROS = 2_500 * MILLI;
  private static final long MAX_RECOVERY_MICROS = 10 * SECOND;

  /**
   * What a run measured.
   *
   * @param overshoot the most that passed for one key, as a multiple of its limit
   */
  record Result(Fault fault, int nodes, double overshoot, long steps) {}

  private final long seed;
  private final Timeline time;
  private final Fault fault;
  private final Distribution terms;
  private final SimulatedCluster cluster;
  private long faultMicros = Long.MAX_VALUE;
  private long recoveredMicros = Long.MAX_VALUE;
  private boolean sending = true;

  Simulation(long seed) {
    this.seed = seed;
    this.time = new Timeline(seed);
    this.fault = FAULTS.get(Math.floorMod(seed, FAULTS.size()));
    this.terms =
        terms(
            time.chance(0.8)
                ? OnLimiterFailure.LOCAL
                : time.oneOf(List.of(OnLimiterFailure.CLOSED, OnLimiterFailure.OPEN)));
    this.cluster = new SimulatedCluster(time, terms);
  }

  static long seedOf(Fault fault, int round) {
    return (long) round * FAULTS.size() + FAULTS.indexOf(fault);
  }

  static Distribution terms(OnLimiterFailure onFailure) {
    Duration second = Duration.ofSeconds(1);
    return new Distribution(
        true, onFailure, Duration.ofMillis(TIMEOUT_MICROS / MILLI), second, second, null);
  }

  /** A large cluster is slow to simulate, so it is rare. */
  Result run() {
    long most = time.chance(0.002) ? 50 : time.chance(0.05) ? 10 : 4;
    return run((int) time.between(2, most));
  }

  Result run(int nodes) {
    try {
      return new Result(fault, nodes, play(nodes), time.steps());
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "seed %d (%s, %d nodes, %s): %s"
              .formatted(seed, fault, nodes, terms.onFailure(), e.getMessage()),
          e);
    }
  }

  private double play(int nodes) {
    cluster.join(IntStream.range(0, nodes).mapToObj(this::rolesOf).toList());
    awaitHealth("a cluster starts");
    time.run(300 * MILLI);

    Traffic traffic = new Traffic(this);
    Quotas quotas = new Quotas(this, traffic);
    List<Clients> clients =
        List.of(
            quotas,
            new Totals(this, traffic),
            new Slots(this, traffic),
            new Reservations(this, traffic),
            new SteadyClients(this, traffic));
    clients.forEach(Clients::start);
    time.run(CALM_MICROS + time.between(0, SECOND));

    faultMicros = time.now();
    long lasts = fault.inject(time, cluster);
    traffic.checkThaws();
    // The sides of a split take up to 3 s to merge.
    time.run(lasts + (fault.doesAtMost(Harm.FALLBACK) ? 0 : 3_100 * MILLI));
    awaitHealth("the cluster recovers");
    time.run(1_500 * MILLI);
    recoveredMicros = time.now();
    time.note("recovered");
    time.run(SECOND);

    sending = false;
    time.run(Fault.MAX_SLOT_HOLD_MICROS + 1_100 * MILLI);
    clients.forEach(Clients::finish);
    time.run(100 * MILLI);
    traffic.checkAllAnswered();
    time.require(
        !fault.doesAtMost(Harm.NONE) || cluster.fallbacks() == 0,
        0,
        "an owner that is only busy, far away or new is not taken for dead");
    time.run(0);
    return quotas.overshoot();
  }

  private Set<RoleName> rolesOf(int index) {
    return index == 0 || time.chance(0.7)
        ? SimulatedCluster.BOTH_ROLES
        : Set.of(time.oneOf(List.of(RoleName.RULES, RoleName.LIMITER)));
  }

  private void awaitHealth(String promise) {
    long end = time.now() + MAX_RECOVERY_MICROS;
    do {
      time.require(time.now() < end, 0, promise);
      time.run(100 * MILLI);
    } while (!cluster.isHealthy());
  }

  /** Repeats an action for as long as clients send. */
  void repeat(LongSupplier gapMicros, Runnable action) {
    time.after(
        gapMicros.getAsLong(),
        () -> {
          if (sending) {
            action.run();
            repeat(gapMicros, action);
          }
        });
  }

  Timeline time() {
    return time;
  }

  SimulatedCluster cluster() {
    return cluster;
  }

  Fault fault() {
    return fault;
  }

  OnLimiterFailure onFailure() {
    return terms.onFailure();
  }

  /** When the fault began; the end of time before that. */
  long faultMicros() {
    return faultMicros;
  }

  /** Whether a request answered now was sent after the recovery, or answered before the fault. */
  boolean wasCalmSince(long sentMicros) {
    return time.now() < faultMicros || sentMicros >= recoveredMicros;
  }
}
