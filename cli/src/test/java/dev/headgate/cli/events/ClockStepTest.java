package dev.headgate.cli.events;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.internal.time.OffsetClock;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A running node whose wall clock is set. Steady time stands still unless a test moves it. */
class ClockStepTest extends EventsCase {
  private static final Instant START = Instant.parse("2030-01-01T12:00:00Z");
  private static final String CLIENT = "192.0.2.1";
  private static final String OTHER = "192.0.2.2";
  private static final String NO_RULES = "rules: []";

  private static final class Clock implements OffsetClock {
    private volatile Instant steady;
    private volatile Duration offset = Duration.ZERO;

    Clock(Instant start) {
      steady = start;
    }

    @Override
    public long getAsLong() {
      return steady.toEpochMilli() * 1000;
    }

    @Override
    public long offsetMicros(long nowMicros) {
      return offset.toMillis() * 1000;
    }

    Instant wall() {
      return steady.plus(offset);
    }
  }

  private Clock clock = new Clock(START);

  @ParameterizedTest
  @CsvSource({
    "1, 'window: 15m'",
    "-1, 'window: 15m, algorithm: token_bucket'",
    "1, 'window: 15m, algorithm: fixed_window'",
    "1, 'window: 1m, ban: 15m'",
    "-1, 'window: 1m, ban: 15m'"
  })
  void aRefusalKeepsItsLengthThroughAStepAndARestart(int hours, String terms) throws IOException {
    String policy = "rules: [{name: a, events: 1, " + terms + "}]";
    run(policy);
    assertThat(List.of(status(), status())).containsExactly(201, 429);
    clock.steady = START.plus(ofMinutes(5));

    clock.offset = ofHours(hours);
    assertRefusedFor(ofMinutes(10));
    restart(policy, clock.wall().plus(ofMinutes(1)));
    assertRefusedFor(ofMinutes(9));
    clock.steady = clock.steady.plus(ofMinutes(9));
    assertThat(status()).isEqualTo(201);
  }

  @Test
  void aStoredCountKeepsItsLengthThroughAStep() throws IOException {
    String policy = "rules: [{name: a, events: 1, window: 15m}]";
    run(policy);
    assertThat(status()).isEqualTo(201);
    restart(policy, START.plus(ofMinutes(5)));

    clock.offset = ofHours(1);

    assertRefusedFor(ofMinutes(10));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aDailyQuotaStillEndsAtMidnight(int hours) throws IOException {
    run("rules: [{name: a, events: 1, window: 1d, algorithm: fixed_window, align: calendar}]");
    assertThat(status()).isEqualTo(201);

    clock.offset = ofHours(hours);

    await().atMost(PATIENCE).untilAsserted(() -> assertRefusedFor(ofHours(12 - hours)));
  }

  @Test
  void datesInAPolicyAndInATokenGoByTheWallClock() throws Exception {
    OctetSequenceKey key = new OctetSequenceKeyGenerator(256).generate();
    Path files = Files.createDirectory(folder.resolve("files"));
    Files.writeString(files.resolve("keys.json"), new JWKSet(key).toString(false));
    Instant end = START.plus(ofMinutes(30));
    SignedJWT token =
        new SignedJWT(
            new JWSHeader(JWSAlgorithm.HS256),
            JWTClaimsSet.parse(Map.of("sub", "a", "tier", "paid", "exp", end.getEpochSecond())));
    token.sign(new MACSigner(key));
    start(
        """
        rules: [{name: a, when: 'ip.src eq %s', action: block, until: '%s'}]
        accounts: {jwt: {jwks_file: keys.json}, tiers: {paid: {requests_per_hour: 77}}}
        """
            .formatted(CLIENT, end),
        builder -> builder.clock(clock).set(Settings.FILES_DIR, files));

    for (int hours : new int[] {0, 1, -1}) {
      clock.offset = ofHours(hours);
      HttpResponse<String> signed =
          send("/", OTHER, "Authorization", "Bearer " + token.serialize());
      assertThat(signed.headers().allValues("X-RateLimit-Limit").contains("77"))
          .isEqualTo(hours < 1);
      assertThat(status()).isEqualTo(hours < 1 ? 403 : 201);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {48, -48})
  void eventsAndLogsAreStampedByTheWallClock(int hours) throws IOException {
    run("rules: [{name: wall, action: block}]");
    status();
    awaitSummary(1, 0);

    clock.offset = ofHours(hours);
    status();
    status();

    awaitSummary(2, 0);
    assertThat(json("/api/events").findValuesAsText("timestamp"))
        .map(Instant::parse)
        .containsExactly(clock.wall(), clock.wall());
    node.close();
    assertThat(lines("access.jsonl").get(2).path("ts").asLong())
        .isEqualTo(clock.wall().getEpochSecond());
    assertThat(fields(lines("data/audit.jsonl"), "time"))
        .map(Instant::parse)
        .startsWith(START)
        .endsWith(clock.wall());
  }

  @Test
  void aBanUntilADateStaysWhereItIs() throws IOException {
    run(NO_RULES);
    ban(CLIENT, "duration: 15m");
    ban(OTHER, "until: '%s'".formatted(START.plus(ofHours(2))));

    clock.offset = ofHours(1);

    assertThat(banEnds())
        .isEqualTo(Map.of(CLIENT, START.plus(ofMinutes(75)), OTHER, START.plus(ofHours(2))));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aBanStoredByARightClockIsNotMovedWhenAWrongOneIsCorrected(int hours) throws IOException {
    run(NO_RULES);
    ban(CLIENT, "duration: 3h");
    restart(NO_RULES, START.plus(ofHours(hours)));

    clock.offset = ofHours(-hours);

    assertThat(banEnds()).isEqualTo(Map.of(CLIENT, START.plus(ofHours(3))));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, -1})
  void aBanMovesOnceWhenTwoNodesAreCorrectedInTurn(int hours) throws IOException {
    Clock secondClock = new Clock(START);
    start(NO_RULES, builder -> builder.clock(clock).clustered());
    try (EmbeddedNode second = EmbeddedNode.builder().join(node).clock(secondClock).start()) {
      ban(CLIENT, "duration: 15m");

      secondClock.offset = ofHours(hours);
      clock.offset = ofHours(hours);

      List<Ban> moved = node.node().bans().list().entries();
      assertThat(banEnds()).isEqualTo(Map.of(CLIENT, clock.wall().plus(ofMinutes(15))));
      await().atMost(PATIENCE).until(() -> second.node().bans().list().entries().equals(moved));
    }
  }

  private void run(String policy) throws IOException {
    start(policy, builder -> builder.clock(clock));
  }

  private void restart(String policy, Instant at) throws IOException {
    node.close();
    clock = new Clock(at);
    run(policy);
  }

  private int status() {
    return send("/", CLIENT).statusCode();
  }

  private void assertRefusedFor(Duration left) {
    HttpResponse<String> response = send("/", CLIENT);
    assertThat(response.headers().firstValueAsLong("Retry-After")).hasValue(left.toSeconds());
    assertThat(response.headers().firstValueAsLong("X-RateLimit-Reset"))
        .hasValue(clock.wall().plus(left).getEpochSecond());
  }

  private void ban(String address, String end) {
    HttpResponse<String> response =
        HTTP.sendAsync(
                adminRequest("/api/bans")
                    .POST(BodyPublishers.ofString("ip: %s\n%s".formatted(address, end)))
                    .build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    assertThat(response.statusCode()).as(response.body()).isEqualTo(201);
  }

  private Map<String, Instant> banEnds() {
    List<JsonNode> bans = json("/api/bans").findParents("until");
    return bans.stream()
        .collect(
            Collectors.toMap(
                ban -> ban.path("label").asText(),
                ban -> Instant.parse(ban.path("until").asText())));
  }
}
