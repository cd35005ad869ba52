package dev.headgate.engine.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.request.Headers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a request spends, and what follows when a key has spent it all. */
class SpendingTest {
  private static final String FAILURES =
      "name: logins, count_when: 'http.response.code eq 401', events: 2, window: 1m";

  @Test
  void onlyFailuresCountButASpentKeyIsRefusedWhatever() {
    Gate gate = Gate.withRules(FAILURES);
    assertThat(gate.answered(200, 200, 200, 401, 200, 401, 200))
        .containsExactly(200, 200, 200, 401, 200, 401, 429);
  }

  @Test
  void aRuleThatCountsFailuresSendsNoHeadersUntilItRefuses() {
    Gate gate = Gate.withRules(FAILURES);
    assertThat(Gate.headers(gate.send("GET /"))).isEmpty();
    gate.answered(401, 401);
    assertThat(Gate.headers(gate.send("GET /"))).containsEntry("Retry-After", "60");
  }

  @Test
  void parallelGuessesCannotOverrunAReserve() {
    assertThat(Gate.withRules(FAILURES).statuses(3, "GET /")).containsExactly(200, 200, 200);
    assertThat(Gate.withRules(FAILURES + ", reserve: true").statuses(3, "GET /"))
        .containsExactly(200, 200, 429);
  }

  @Test
  void permitsInFlightRefuseButOnlyFailuresBan() {
    Gate gate = Gate.withRules(FAILURES + ", reserve: true, ban: 1h");
    List<Decision> honest = List.of(gate.send("GET /"), gate.send("GET /"));

    assertThat(gate.send("GET /").retryAfterSeconds()).isEqualTo(60);
    honest.forEach(each -> each.settle(200, Headers.of(List.of()), each::release));
    assertThat(gate.answered(200, 401, 401)).containsExactly(200, 401, 401);

    Decision refusal = gate.send("GET /");
    assertThat(refusal.retryAfterSeconds()).isEqualTo(3600);
    assertThat(Gate.headers(refusal).get("RateLimit")).contains("t=3600");

    gate.policy.pardon(
        gate.ledger().bans().inForce(gate.nowMillis).get(0), gate.ledger(), reached -> {});
    assertThat(gate.statuses(3, "GET /")).containsExactly(200, 200, 429);
    assertThat(gate.ledger().bans().inForce(gate.nowMillis)).isEmpty();
  }

  @Test
  void leavingBeforeTheAnswerForfeitsAReserve() {
    Gate gate = Gate.withRules(FAILURES + ", reserve: true");
    assertThat(gate.answered(200, 200, 200)).containsOnly(200);
    gate.send("GET /").release();
    gate.send("GET /").release();
    assertThat(gate.status("GET /")).isEqualTo(429);
  }

  @ParameterizedTest
  @CsvSource({"7, 3", "0, 10", "2.5, 7", "500, 0", "-4, 9", "lots, 9"})
  void aReportedCostIsChargedInFull(String reported, String remaining) {
    Gate gate = Gate.withRules("name: a, events: 10, window: 1m, cost: 'response_header:X-Cost'");
    Decision decision = gate.send("GET /");
    decision.settle(200, Headers.of(List.of(Map.entry("X-Cost", reported))), () -> {});
    gate.drain();
    assertThat(Gate.headers(decision)).containsEntry("X-RateLimit-Remaining", remaining);
  }

  @Test
  void aBanOutlastsTheWindowAndHitsOnlyItsKeyAndRule() {
    Gate gate =
        Gate.withRules(
            "name: a, events: 1, window: 1s, ban: 1h, when: 'http.request.uri.path eq \"/a\"'");
    assertThat(gate.statuses(2, "GET /a")).containsExactly(200, 429);
    assertThat(gate.after(Duration.ofMinutes(59)).send("GET /a").retryAfterSeconds()).isEqualTo(60);
    assertThat(gate.status("GET /b")).isEqualTo(200);
    assertThat(gate.from("192.0.2.9").status("GET /a")).isEqualTo(200);
    assertThat(gate.from("192.0.2.1").after(Duration.ofMinutes(1)).status("GET /a")).isEqualTo(200);
  }

  @Test
  void waitingOutAShortBanOnALongWindowSuffices() {
    Gate gate = Gate.withRules("name: a, events: 1, window: 1h, ban: 1m");
    gate.send("GET /");
    long seconds = gate.send("GET /").retryAfterSeconds();
    assertThat(gate.after(Duration.ofSeconds(seconds)).status("GET /")).isEqualTo(200);
  }

  @Test
  void aPardonLiftsTheBanAndForgetsTheCount() {
    Gate gate = Gate.withRules("name: a, key: 'header:X-Key', events: 1, window: 1h, ban: 1h");
    gate.statuses(2, "GET /", "X-Key: a-secret");
    Ban ban = gate.ledger().bans().inForce(gate.nowMillis).get(0);
    assertThat(ban.label()).doesNotContain("a-secret");
    gate.policy.pardon(ban, gate.ledger(), reached -> {});
    assertThat(gate.statuses(2, "GET /", "X-Key: a-secret")).containsExactly(200, 429);
  }
}
