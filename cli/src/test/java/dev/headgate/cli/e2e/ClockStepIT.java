package dev.headgate.cli.e2e;

import static java.time.temporal.ChronoUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClockStepIT extends Sandbox {
  private static final String TOKEN = "a-token-for-this-test";
  private static final String POLICY =
      """
      rules:
        - {name: counted, when: 'http.request.uri.path eq "/counted"', events: 2, window: 20m}
        - {name: banning, when: 'http.request.uri.path eq "/banning"', events: 1, window: 10m, ban: 15m}
      """;

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void countsAndBansOutliveACorrectionAndACrash(int hoursAhead) throws Exception {
    Path shift = folder.resolve("faketime");
    FakeTime.set(shift, Duration.ofHours(hoursAhead));
    environment.putAll(FakeTime.following(shift));
    environment.put("HEADGATE_ADMIN_TOKEN", TOKEN);
    write("policy.yaml", POLICY);
    Headgate node = run("--policy", "policy.yaml", "--data-dir", "data").awaitReady();
    Instant began = Instant.now();
    for (String path : new String[] {"/counted", "/counted", "/banning"}) {
      assertThat(status(proxyPort, path)).isEqualTo(200);
    }
    assertThat(status(proxyPort, "/banning")).isEqualTo(429);
    await()
        .atMost(Headgate.PATIENCE)
        .until(() -> stored("counters.bin").length > 0 && stored("bans.jsonl").length > 0);
    byte[] counters = stored("counters.bin");
    byte[] bans = stored("bans.jsonl");

    FakeTime.set(shift, Duration.ZERO);
    node.awaitOutput("The system's clock was set");
    assertRefusedUntil("/banning", began.plus(Duration.ofMinutes(15)));
    assertBannedUntil(began.plus(Duration.ofMinutes(15)));
    await()
        .atMost(Headgate.PATIENCE)
        .until(
            () ->
                !Arrays.equals(stored("counters.bin"), counters)
                    && !Arrays.equals(stored("bans.jsonl"), bans));
    assertThat(node.stderr()).containsOnlyOnce("The system's clock was set");

    node.kill();
    run("--policy", "policy.yaml", "--data-dir", "data").awaitReady();
    assertRefusedUntil("/counted", began.plus(Duration.ofMinutes(20)));
    assertBannedUntil(began.plus(Duration.ofMinutes(15)));
  }

  private void assertRefusedUntil(String path, Instant end) {
    HttpResponse<String> response = get(proxyPort, path).join();
    assertThat(response.statusCode()).isEqualTo(429);
    assertAbout(Instant.ofEpochSecond(number(response, "X-RateLimit-Reset")), end);
    assertAbout(Instant.now().plusSeconds(number(response, "Retry-After")), end);
  }

  private void assertBannedUntil(Instant end) {
    JsonArray bans =
        new JsonArray(
            send(request(adminPort, "/api/bans").header("Authorization", "Bearer " + TOKEN))
                .join()
                .body());
    assertThat(bans).hasSize(1);
    assertAbout(bans.getJsonObject(0).getInstant("until"), end);
  }

  private static void assertAbout(Instant actual, Instant expected) {
    assertThat(actual).isCloseTo(expected, within(60, SECONDS));
  }

  private static long number(HttpResponse<String> response, String header) {
    return response.headers().firstValueAsLong(header).orElseThrow();
  }

  private byte[] stored(String name) throws IOException {
    Path file = folder.resolve("data").resolve(name);
    return Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
  }
}
