package dev.headgate.limiter.simulation;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Sends the clients' requests, and checks what is promised of every one. */
final class Traffic {
  static final long DAY_MICROS = 86_400 * Timeline.SECOND;
  private static final long SLACK_MICROS = 30 * Timeline.MILLI;

  /**
   * What a client got.
   *
   * @param fellBack whether this request, or another on its node meanwhile, went without an owner
   */
  record Response(
      SimulatedNode node, SimulatedLoop loop, long sentMicros, Outcome outcome, boolean fellBack) {
    boolean passed() {
      return outcome == Outcome.PASSED;
    }
  }

  private final Simulation run;
  private final Timeline time;
  private final Map<Charge, SimulatedNode> unanswered = new HashMap<>();

  Traffic(Simulation run) {
    this.run = run;
    this.time = run.time();
  }

  /** A charge of 1 on a key that nobody else has, under any algorithm that counts over time. */
  Charge newKey(long events, long windowMicros) {
    List<Algorithm> all =
        List.of(Algorithm.SLIDING_WINDOW, Algorithm.FIXED_WINDOW, Algorithm.TOKEN_BUCKET);
    return newKey(time.oneOf(all), events, windowMicros);
  }

  Charge newKey(Algorithm algorithm, long events, long windowMicros) {
    Limit limit =
        new Limit(algorithm, events, windowMicros, events, 0, Limit.Alignment.FIRST_REQUEST);
    return new Charge(1, time.between(1, Long.MAX_VALUE - 1), limit, 1, Mode.TAKE);
  }

  SimulatedNode anyNode() {
    return time.oneOf(run.cluster().nodes(SimulatedNode::takesRequests));
  }

  void send(SimulatedNode node, List<Charge> samples, Consumer<Response> then) {
    List<Charge> charges = samples.stream().map(one -> one.again(one.cost(), one.mode())).toList();
    long sentMicros = time.now();
    SimulatedLoop loop = node.anyLoop();
    checkOneOwner(charges.get(0));
    unanswered.put(charges.get(0), node);
    loop.execute(
        () -> {
          long fallbacks = node.fallbacks();
          node.client()
              .countersFor(loop)
              .charge(
                  charges,
                  outcome -> {
                    Response response =
                        new Response(node, loop, sentMicros, outcome, node.fallbacks() > fallbacks);
                    check(charges, response);
                    then.accept(response);
                  });
        });
  }

  /** An operator's look-up or reset, which must succeed. */
  void operate(Charge sample, Mode mode, LongConsumer used) {
    SimulatedNode node = anyNode();
    SimulatedLoop loop = node.anyLoop();
    Charge charge = sample.again(0, mode);
    unanswered.put(charge, node);
    loop.execute(
        () ->
            node.client()
                .operatorCountersFor(loop)
                .charge(
                    List.of(charge),
                    outcome -> {
                      answered(charge);
                      time.note(
                          charge.key(), () -> mode + " on " + node + ": used " + charge.used());
                      time.require(
                          outcome == Outcome.PASSED,
                          charge.key(),
                          "a healthy cluster answers its operator");
                      used.accept(charge.used());
                    }));
  }

  /**
   * A node that was frozen for long may have been replaced, whichever of its threads wakes first.
   */
  void checkThaws() {
    for (SimulatedNode node : run.cluster().nodes(SimulatedNode::isFrozen)) {
      long frozen = node.frozenUntilMicros() - time.now();
      Charge charge = newKey(1, DAY_MICROS);
      if (frozen > 4 * Timeline.SECOND && time.chance(0.5)) {
        time.after(
            frozen,
            () -> time.require(!node.serves(charge), 0, "a thawed limiter serves nothing stale"));
      }
    }
  }

  void checkAllAnswered() {
    time.require(
        unanswered.values().stream().noneMatch(SimulatedNode::isAlive),
        0,
        "every request is answered");
  }

  private void answered(Charge first) {
    time.require(unanswered.remove(first) != null, first.key(), "no request is answered twice");
  }

  private void check(List<Charge> charges, Response response) {
    answered(charges.get(0));
    long waited = time.now() - response.sentMicros();
    for (Charge charge : charges) {
      time.note(
          charge.key(),
          () ->
              "%s on %s after %d ms%s: %s, used %d of %d"
                  .formatted(
                      response.outcome(),
                      response.node(),
                      waited / Timeline.MILLI,
                      response.fellBack() ? ", in fallback" : "",
                      charge.limit().algorithm(),
                      charge.used(),
                      charge.limit().events()));
    }
    long key = charges.get(0).key();
    long awake = time.now() - Math.max(response.sentMicros(), response.node().frozenUntilMicros());
    time.require(
        awake <= longestWait(charges.size()),
        key,
        "a silent owner costs a request one limiter_timeout");
    time.require(
        response.outcome() != Outcome.UNAVAILABLE || run.onFailure() != OnLimiterFailure.LOCAL,
        key,
        "under local, no request fails");
  }

  /** An owner that answers is waited for. With several, a refusal takes more round trips. */
  private long longestWait(int keys) {
    long roundTrips = keys == 1 ? 1 : 2L * keys;
    return switch (run.fault()) {
      case DELAY -> roundTrips * (2 * Fault.MAX_DELAY_MICROS + SLACK_MICROS);
      case FLOOD, MIXED -> (roundTrips + 2) * 4 * Fault.FLOODED_TURN_MICROS;
      case LOSS -> roundTrips * (4 * Simulation.TIMEOUT_MICROS + SLACK_MICROS);
      default -> Simulation.TIMEOUT_MICROS + SLACK_MICROS;
    };
  }

  /** The sides of a split each have an owner, and so has a thawed node that finds itself alone. */
  private void checkOneOwner(Charge charge) {
    List<SimulatedNode> owners = run.cluster().nodes(node -> node.hasOpen(charge));
    boolean apart =
        owners.stream()
            .anyMatch(one -> owners.stream().noneMatch(other -> other != one && one.lists(other)));
    boolean merging = EnumSet.of(Fault.FREEZE, Fault.SPLIT, Fault.MIXED).contains(run.fault());
    time.require(owners.size() < 2 || apart || merging, charge.key(), "a key has one owner");
  }
}
