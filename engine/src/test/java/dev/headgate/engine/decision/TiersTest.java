package dev.headgate.engine.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.account.Credentials;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Accounts, their tiers, and how behaviour scales them. */
class TiersTest {
  private static final String KEY = "X-API-Key: acme-key";
  private static final String ADAPTIVE =
      "adaptive: {trust_threshold: 3, suspicion_threshold: 2, decay_interval: 1d, reset_after_good_period: 2h}";

  private static Gate gate(String premium, String more) {
    return new Gate(
        """
        global: {trusted_proxies: [10.0.0.1]}
        accounts:
          keys: [{account: acme, tier: premium, sha256: %s}]
          trusted_headers: {account: X-Account, tier: X-Tier}
          default_tier: free
          tiers: {free: {requests_per_hour: 10}, premium: {%s}}
          %s
        """
            .formatted(Credentials.sha256("acme-key"), premium, more));
  }

  @Test
  void anAccountIsCountedWhereverItComesFrom() {
    Gate gate = gate("requests_per_day: 2, priority: 5", "");
    assertThat(gate.send("GET /", KEY).priority()).isEqualTo(5);
    assertThat(gate.from("192.0.2.2").statuses(2, "GET /", KEY)).containsExactly(200, 429);
  }

  @Test
  void madeUpKeysAndUntrustedHeadersEarnNothing() {
    Gate gate = gate("requests_per_hour: 100", "");
    assertThat(
            IntStream.range(0, 11)
                .map(
                    i ->
                        gate.status(
                            "GET /", "X-API-Key: " + i, "X-Account: " + i, "X-Tier: premium")))
        .endsWith(200, 429);
    assertThat(Gate.headers(gate.from("10.0.0.1").send("GET /", "X-Account: a", "X-Tier: premium")))
        .containsEntry("X-RateLimit-Limit", "100");
  }

  @Test
  void burstMinuteHourAndDayAllHoldAndARefusalSpendsNone() {
    Gate gate =
        gate(
            "requests_per_minute: 1, burst_size: 2, requests_per_hour: 3, requests_per_day: 4", "");
    assertThat(gate.statuses(4, "GET /", KEY)).containsExactly(200, 200, 429, 429);
    assertThat(gate.after(Duration.ofMinutes(5)).statuses(2, "GET /", KEY))
        .containsExactly(200, 429);
    assertThat(gate.after(Duration.ofHours(1)).statuses(2, "GET /", KEY)).containsExactly(200, 429);
    assertThat(gate.after(Duration.ofDays(1)).status("GET /", KEY)).isEqualTo(200);
  }

  @Test
  void aConcurrentSlotIsFreedWhenItsRequestEnds() {
    Gate gate = gate("concurrent_requests: 1", "");
    Decision first = gate.send("GET /", KEY);
    assertThat(gate.status("GET /", KEY)).isEqualTo(429);
    first.release();
    assertThat(gate.status("GET /", KEY)).isEqualTo(200);
  }

  @Test
  void trustRaisesTheLimitThatIsEnforcedUpToDouble() {
    Gate gate = gate("", ADAPTIVE);
    gate.answered(200, 200, 200);
    assertThat(reading(gate).limit()).isEqualTo(12);
    assertThat(gate.answered(IntStream.range(0, 30).map(i -> 200).toArray()))
        .filteredOn(status -> status == 200)
        .hasSize(17);
  }

  @Test
  void suspicionLowersItAndIsReportedFromLevelThree() {
    Gate gate = gate("", ADAPTIVE);
    assertThat(gate.answered(404, 404, 404, 404, 404, 404, 200, 200, 200))
        .endsWith(404, 200, 429, 429);
    assertThat(gate.alerts).containsExactly("192.0.2.1 3");
    assertThat(reading(gate).levels()).isEqualTo(new Levels(0, 3));
    assertThat(reading(gate.after(Duration.ofHours(2))).levels()).isEqualTo(Levels.NEUTRAL);
  }

  @Test
  void aSuccessEndsARowOfFailuresAndAServerErrorIsNeither() {
    Gate gate = gate("", ADAPTIVE);
    gate.answered(404, 200, 404, 500, 500, 500);
    assertThat(reading(gate).levels()).isEqualTo(Levels.NEUTRAL);
    gate.answered(404);
    assertThat(reading(gate).levels()).isEqualTo(new Levels(0, 1));
  }

  @Test
  void trustDecaysByALevelInEachInterval() {
    Gate gate = gate("", ADAPTIVE);
    gate.answered(200, 200, 200, 200, 200, 200);
    assertThat(reading(gate.after(Duration.ofHours(23))).levels()).isEqualTo(new Levels(2, 0));
    assertThat(reading(gate.after(Duration.ofHours(1))).levels()).isEqualTo(new Levels(1, 0));
  }

  private static Gauge.Reading reading(Gate gate) {
    List<Gauge.Reading> readings = new ArrayList<>();
    gate.policy
        .gauge("tier:free:hour", "192.0.2.1")
        .orElseThrow()
        .read(gate.ledger(), reading -> reading.ifPresent(readings::add));
    return readings.get(0);
  }
}
