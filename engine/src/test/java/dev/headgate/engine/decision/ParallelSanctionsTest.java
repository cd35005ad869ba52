package dev.headgate.engine.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.decision.DelayedCounters.Kind;
import dev.headgate.engine.request.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bans and suspicion, where other requests change a count between the look and the act. */
class ParallelSanctionsTest {
  private static final int SEEDS = 100;
  private static final String BANNING = "name: own, events: 2, window: 1m, ban: 1h";
  private static final String BUSY =
      "name: busy, key: static, events: 1, window: 1h, when: 'http.request.uri.path eq \"/busy\"'";
  private static final String ROOMY = "name: all, key: static, events: 1000, window: 1h";

  /** The last request has one key, so nothing in its own set hints at a refund. */
  @Test
  void permitsThatAreRefundedEarnNoBan() {
    int refusedByThem = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Gate gate = Gate.withRules(BANNING, BUSY).delayed(Kind.KEY_BY_KEY, seed);
      gate.from("192.0.2.9").send("GET /busy");
      gate.from("192.0.2.1");

      for (Decision decision : together(gate, "GET /busy", "GET /busy", "GET /busy", "GET /")) {
        if (decision.request().target().equals("/") && !decision.allowed()) {
          refusedByThem++;
          assertThat(decision.retryAfterSeconds()).isEqualTo(60);
        }
      }

      assertThat(bans(gate)).as("seed %d", seed).isEmpty();
    }
    assertThat(refusedByThem).isPositive();
  }

  @Test
  void aRefusalByRefundedPermitsIsNotHeldAgainstLaterRequests() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Gate gate = Gate.withRules(BANNING, BUSY, ROOMY).delayed(Kind.KEY_BY_KEY, seed);
      gate.from("192.0.2.9").send("GET /busy");
      together(gate.from("192.0.2.1"), "GET /busy", "GET /busy", "GET /busy", "GET /busy");

      assertThat(gate.statuses(2, "GET /")).containsOnly(200);
      assertThat(bans(gate)).as("seed %d", seed).isEmpty();
    }
  }

  @Test
  void oneRequestTooManyIsBannedHoweverTheyOverlap() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Gate gate = Gate.withRules(BANNING, ROOMY).delayed(Kind.KEY_BY_KEY, seed);
      together(gate, "GET /", "GET /", "GET /");
      assertThat(bans(gate)).as("seed %d", seed).hasSize(1);
    }
  }

  @Test
  void theResponseThatEarnsABanTellsOfIt() {
    Gate gate = Gate.withRules(BANNING, ROOMY).delayed(Kind.KEY_BY_KEY, 0);
    gate.statuses(2, "GET /");
    assertThat(gate.send("GET /").retryAfterSeconds()).isEqualTo(3600);
  }

  @ParameterizedTest
  @ValueSource(strings = {"window: 100ms", "algorithm: concurrency"})
  void aLimitThatFreesUpBeforeASecondLookBansAtOnce(String limit) {
    Gate gate = Gate.withRules("name: a, events: 1, ban: 1h, " + limit);
    Decision first = gate.send("GET /");
    Counters store = gate.ledger().counters();
    send(
        gate,
        (charges, listener) ->
            store.charge(
                charges,
                outcome -> {
                  first.release();
                  gate.after(Duration.ofMillis(100)).ledger();
                  listener.charged(outcome);
                }));
    assertThat(bans(gate)).hasSize(1);
  }

  @Test
  void aBanStandsIfTheSecondLookFails() {
    Gate gate = Gate.withRules(BANNING);
    gate.statuses(2, "GET /");
    Counters store = gate.ledger().counters();
    List<List<Charge>> sets = new ArrayList<>();
    send(
        gate,
        (charges, listener) -> {
          sets.add(charges);
          if (sets.size() == 1) {
            store.charge(charges, listener);
          } else {
            listener.charged(Outcome.UNAVAILABLE);
          }
        });
    assertThat(sets).hasSize(2);
    assertThat(bans(gate)).hasSize(1);
  }

  @Test
  void aLoneNodeChargesNothingMoreForABan() {
    Gate gate = Gate.withRules(BANNING, ROOMY);
    Counters store = gate.ledger().counters();
    List<Integer> sizes = new ArrayList<>();
    Counters spy =
        new Counters() {
          @Override
          public void charge(List<Charge> charges, Listener listener) {
            sizes.add(charges.size());
            store.charge(charges, listener);
          }

          @Override
          public boolean isAtomic() {
            return store.isAtomic();
          }
        };
    for (int i = 0; i < 3; i++) {
      send(gate, spy);
    }
    assertThat(sizes).containsExactly(2, 2, 2);
    assertThat(bans(gate)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", {" + ROOMY + "}"})
  void aPassEndsTheRowBeforeTheRefusalThatItCauses(String moreRules) {
    for (Kind kind : Kind.values()) {
      for (int seed = 0; seed < SEEDS; seed++) {
        Gate gate = autoBlocking(3, moreRules).delayed(kind, seed);
        assertThat(gate.statuses(3, "GET /")).containsExactly(200, 429, 429);

        together(gate.after(Duration.ofMinutes(1)), "GET /", "GET /");

        assertThat(bans(gate)).as("%s, seed %d", kind, seed).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void refusalsInFlightDuringABlockStartNoNewRow(Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Gate gate = autoBlocking(3, "").delayed(kind, seed);
      together(gate, Stream.generate(() -> "GET /").limit(9).toArray(String[]::new));
      gate.ledger().bans().lift(bans(gate).get(0).subject(), gate.nowMillis);

      assertThat(gate.statuses(4, "GET /")).as("seed %d", seed).containsExactly(429, 429, 429, 403);
    }
  }

  @Test
  void aFailureAfterAGoodPeriodIsNotForgivenByALookThatCameBeforeIt() {
    Gate gate =
        new Gate(
            """
        accounts:
          default_tier: free
          tiers: {free: {requests_per_hour: 100}}
          adaptive: {suspicion_threshold: 1, decay_interval: 1d, reset_after_good_period: 2h}
        """);
    gate.answered(404);
    Counters store = gate.after(Duration.ofHours(2)).ledger().counters();
    List<Runnable> responses = new ArrayList<>();
    send(
        gate,
        (charges, listener) ->
            store.charge(charges, outcome -> responses.add(() -> listener.charged(outcome))));

    gate.answered(404);
    responses.get(0).run();

    List<Levels> levels = new ArrayList<>();
    gate.policy
        .gauge("tier:free:hour", "192.0.2.1")
        .orElseThrow()
        .read(gate.ledger(), reading -> levels.add(reading.orElseThrow().levels()));
    assertThat(levels).containsExactly(new Levels(0, 1));
  }

  private static Gate autoBlocking(int violations, String moreRules) {
    return new Gate(
        "access: {auto_block: {violations: %d}}\nrules: [{name: a, events: 1, window: 1m}%s]"
            .formatted(violations, moreRules));
  }

  private static void send(Gate gate, Counters counters) {
    Ledger own = gate.ledger();
    Ledger ledger = new Ledger(counters, own.bans(), own.alerts(), own.clockMicros());
    gate.policy.decide(gate.request("GET /"), ledger, decision -> {});
  }

  private static List<Decision> together(Gate gate, String... lines) {
    List<Request> requests = Stream.of(lines).map(line -> gate.request(line)).toList();
    return gate.together(requests);
  }

  private static List<Ban> bans(Gate gate) {
    return gate.ledger().bans().inForce(gate.nowMillis);
  }
}
