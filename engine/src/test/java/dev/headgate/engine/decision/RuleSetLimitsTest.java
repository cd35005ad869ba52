package dev.headgate.engine.decision;

import static dev.headgate.engine.decision.RuleSetCase.gate;
import static dev.headgate.engine.decision.RuleSetCase.policy;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.ruleset.Connection;
import dev.headgate.engine.ruleset.Surroundings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleSetLimitsTest {
  private static final String BREAK = "if: {'#limit-break': 'rate'}, then: {'#reject': 429}";
  private static final String GET = "GET /";

  @Test
  void aCounterLeaksAtLimitOverInterval() {
    Gate gate = gate("rate: {limit: 3, interval: 60}", BREAK);

    assertThat(gate.statuses(3, GET)).containsOnly(200);
    assertThat(gate.after(ofSeconds(20)).statuses(2, GET)).containsExactly(200, 429);
  }

  @Test
  void rejectedRequestsCountTooAndRetryAfterAllowsForThem() {
    for (int shortfall : new int[] {0, 1}) {
      Gate gate = gate("rate: {limit: 3, interval: '1m'}", BREAK);
      gate.statuses(4, GET);
      Decision refused = gate.send(GET);

      assertThat(refused.retryAfterSeconds()).isEqualTo(60);
      assertThat(requireNonNull(refused.refusedBy()).verdict()).isEqualTo(Hit.Verdict.RATE_LIMITED);
      assertThat(gate.after(ofSeconds(60 - shortfall)).status(GET))
          .isEqualTo(shortfall == 0 ? 200 : 429);
    }
  }

  @Test
  void ifAnyChargesOnlyAsFarAsItGets() {
    Gate gate =
        gate(
            "rate: {limit: 2, interval: 1}, week: {limit: 3, interval: '7d'}",
            "key: '$request_real_ip', 'if-any': [{'#limit-break': 'rate'}, {'#limit-break': 'week'}], then: '#reject'");

    assertThat(gate.statuses(4, GET)).containsExactly(200, 200, 403, 403);
    assertThat(gate.after(ofSeconds(5)).statuses(2, GET)).containsExactly(200, 403);
  }

  @Test
  void checksSpendNothingAndIncrementsAndResetsAct() {
    Gate gate =
        gate(
            "rate: {limit: 4, interval: '1h'}",
            "switch: [[{match: ['$uri', '/add']}, {'limit-increment': {name: 'rate', increment: 2}}], [{match: ['$uri', '/reset']}, {'limit-reset': 'rate'}]]",
            "if: {'limit-check': 'rate'}, then: 'reject'");

    assertThat(gate.statuses(9, GET)).containsOnly(200);
    assertThat(gate.statuses(2, "GET /add")).containsExactly(200, 403);
    assertThat(gate.status("GET /reset")).isEqualTo(200);
  }

  @Test
  void aFlagIsSetForOneWholeIntervalFromTheLastTime() {
    Gate gate =
        gate(
            "ban: {limit: 1, interval: 100}",
            "if: {'#match': ['$http_ban_me', '1']}, then: {'#flag': {name: 'ban', key: '$request_real_ip'}}",
            "if: {'#flag-check': 'ban'}, then: '#reject'");

    assertThat(gate.status(GET)).isEqualTo(200);
    assertThat(gate.statuses(50, GET, "Ban-Me: 1")).containsOnly(403);
    assertThat(gate.after(ofSeconds(50)).status(GET, "Ban-Me: 1")).isEqualTo(403);
    assertThat(gate.after(Duration.ofMillis(99_999)).status(GET)).isEqualTo(403);
    assertThat(gate.after(Duration.ofMillis(1)).status(GET)).isEqualTo(200);
  }

  @Test
  void aLimitCountsOnlyOnceItsBurstIsBrokenAndUntilThatExpires() {
    Gate gate =
        gate(
            "rate: {limit: 2, interval: 10, burst: 'peak', 'burst-expire': 100}, peak: {limit: 5, interval: 5}",
            BREAK);

    assertThat(gate.statuses(8, GET)).containsExactly(200, 200, 200, 200, 200, 200, 200, 429);
    assertThat(gate.after(ofSeconds(99)).statuses(3, GET)).containsExactly(200, 200, 429);
    assertThat(gate.after(ofSeconds(1)).statuses(3, GET)).containsOnly(200);
    // A later burst starts the time afresh.
    gate.after(ofSeconds(60)).statuses(6, GET);
    assertThat(gate.after(ofSeconds(90)).statuses(3, GET)).containsExactly(200, 200, 429);
  }

  @Test
  void requestsWithoutTheKeyAreCountedByAddress() {
    Gate gate = gate("rate: {limit: 1, interval: 60}", "key: '$http_user', " + BREAK);

    assertThat(gate.from("192.0.2.1").statuses(2, GET)).containsExactly(200, 429);
    assertThat(gate.from("192.0.2.2").status(GET, "User: 192.0.2.3")).isEqualTo(200);
    assertThat(gate.from("192.0.2.3").status(GET)).isEqualTo(200);
  }

  @Test
  void anIpv6NetworkIsOneClientInAKey() {
    Gate gate = gate("rate: {limit: 1, interval: 60}", "key: '$remote_addr$uri', " + BREAK);

    assertThat(gate.from("2001:db8::1").status(GET)).isEqualTo(200);
    assertThat(gate.from("2001:db8::2").status(GET)).isEqualTo(429);
  }

  @Test
  void countsOutliveAnEditOfTheLimit() {
    Gate gate = gate("rate: {limit: 3, interval: '1h'}", BREAK);
    gate.statuses(3, GET);
    gate.deploy(policy("rate: {limit: 5, interval: '1h'}", "headers: [[{" + BREAK + "}]]"));

    assertThat(gate.statuses(3, GET)).containsExactly(200, 200, 429);
  }

  @Test
  void syncStepsSayHowACountIsShared() {
    List<Placement> placements = new ArrayList<>();
    Gate gate =
        gate(
            "a: {limit: 100, interval: 1}, b: {limit: 100, interval: 1, sync_steps: 0}, flag: {limit: 1, interval: 1}",
            "do: [{flag: 'a'}, {flag: 'b'}, {flag: 'flag'}]");
    Counters spy =
        (charges, listener) -> {
          placements.add(charges.get(0).placement());
          listener.charged(Counters.Outcome.PASSED);
        };
    gate.policy.decide(gate.request(GET), Ledger.of(spy, () -> 0), decision -> {});

    assertThat(placements)
        .extracting(Placement::sync)
        .containsExactly(Sync.SHARED, Sync.LOCAL, Sync.EXACT);
    assertThat(placements.get(0).steps()).isEqualTo(4);
  }

  @Test
  void aConnectionThatCouldNotBeCountedIsJudgedAgain() {
    Gate gate =
        new Gate(
            "{global: {on_limiter_failure: 'closed'}, "
                + policy("rate: {limit: 1, interval: 1}", "connect: [[{" + BREAK + "}]]")
                    .substring(1));
    Connection connection = new Connection(gate.request(GET).peer(), false);
    Surroundings onIt =
        new Surroundings() {
          @Override
          public Connection connection() {
            return connection;
          }
        };
    Ledger gone =
        Ledger.of((charges, listener) -> listener.charged(Counters.Outcome.UNAVAILABLE), () -> 0);
    Ledger back = gate.simulation.ledgerAt(0);
    List<Integer> statuses = new ArrayList<>();
    for (Ledger ledger : List.of(gone, back, back)) {
      gate.policy.decide(
          gate.request(GET), ledger, onIt, decision -> statuses.add(decision.status()));
    }

    assertThat(statuses).containsExactly(503, 200, 200);
  }

  @ParameterizedTest
  @CsvSource({"open, 200", "closed, 503"})
  void countersOutOfReachFollowThePolicy(String mode, int status) {
    Gate gate =
        new Gate(
            policy("rate: {limit: 1, interval: 1}", "request: [[{" + BREAK + "}]]")
                .replaceFirst("\\{", "{global: {on_limiter_failure: '" + mode + "'}, "));
    List<Runnable> later = new ArrayList<>();
    List<Decision> made = new ArrayList<>();
    Counters gone =
        (charges, listener) -> later.add(() -> listener.charged(Counters.Outcome.UNAVAILABLE));
    gate.policy.decide(gate.request(GET), Ledger.of(gone, () -> 0), made::add);
    assertThat(made).isEmpty();
    later.get(0).run();

    assertThat(made).extracting(Decision::status).containsExactly(status);
  }
}
