package dev.headgate.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.policy.Revision;
import dev.headgate.cluster.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests that call the API of a node, which they may restart on the same data. */
abstract class ApiCase {
  static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir Path folder;
  final AtomicLong micros = new AtomicLong(START.toEpochMilli() * 1000);
  EmbeddedNode node;
  ApiClient api;

  @AfterEach
  final void stop() {
    if (node != null) {
      node.close();
      node = null;
    }
  }

  final void start() {
    start(builder -> builder);
  }

  final void start(UnaryOperator<EmbeddedNode.Builder> settings) {
    stop();
    node =
        settings
            .apply(EmbeddedNode.builder().set(Settings.DATA_DIR, data()).clock(micros::get))
            .start();
    api = ApiClient.of(node);
  }

  /** Starts with the policy file that {@link #write} has made. */
  final void startWithFile() {
    start(builder -> builder.set(Settings.POLICY, folder.resolve("policy.yaml")));
  }

  final Path data() {
    return folder.resolve("data");
  }

  final void write(String name, String content) throws IOException {
    Files.writeString(folder.resolve(name), content);
  }

  final void pass(Duration time) {
    micros.addAndGet(time.toNanos() / 1000);
  }

  static String rule(String name, int events) {
    return "{name: " + name + ", events: " + events + ", window: 1m}";
  }

  final JsonNode create(String rule) {
    return api.ok("POST /api/rate-rules", rule);
  }

  final JsonNode deploy() {
    return api.ok("POST /api/rate-rules/deploy");
  }

  final Revision enforced() {
    return node.node().policies().current().orElseThrow().revision();
  }

  final void awaitRevision(long number) {
    await().atMost(Duration.ofSeconds(60)).until(() -> enforced().number() >= number);
    assertThat(enforced().number()).isEqualTo(number);
  }

  /** Each rule as {@code name=events}. */
  static List<String> limits(JsonNode rules) {
    return rules
        .valueStream()
        .map(rule -> rule.path("name").asText() + "=" + rule.path("events").asText())
        .toList();
  }

  final List<String> drafted() {
    return limits(api.ok("GET /api/rate-rules"));
  }

  final List<String> inForce() {
    return limits(enforced().policy().path("rules"));
  }

  /** The fields at which a call was refused. */
  final List<String> refusedAt(String line, String body) {
    ApiClient.Answer answer = api.call(line, body);
    assertThat(answer.status()).as(answer.text()).isEqualTo(400);
    return answer.json().path("problems").findValuesAsText("field");
  }

  /** The status that the deployed policy gives a first request from an address. */
  final int statusFor(String ip) {
    return api.ok("POST /api/explain", "{url: /, ip: '" + ip + "'}").path("status").asInt();
  }
}
