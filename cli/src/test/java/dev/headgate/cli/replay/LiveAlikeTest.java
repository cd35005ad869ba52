package dev.headgate.cli.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;
import dev.headgate.formats.logs.LogReader;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Sends mixed traffic through a live proxy, and then replays that proxy's own access log. */
class LiveAlikeTest extends CommandCase {
  private static final int REQUESTS = 600;
  private static final String POLICY =
      """
      global: {trusted_proxies: [127.0.0.1]}
      access: {deny: [192.0.2.9]}
      rules:
        - {name: monitors, action: allow, when: http.user_agent eq "monitor"}
        - {name: sliding, events: 6, window: 5s}
        - {name: bucket, when: http.request.uri.path eq "/search", key: "query:user",
           algorithm: token_bucket, events: 1, window: 3s, burst: 2}
        - {name: fixed, service: b.example, key: path, algorithm: fixed_window, events: 2, window: 4s}
        - {name: failures, when: http.request.method eq "POST", events: 2, window: 20s, ban: 10s,
           count_when: http.response.code eq 401}
        - {name: watched, action: log_only, events: 2, window: 5s}
      """;
  private static final List<String> CLIENTS =
      List.of("192.0.2.1", "192.0.2.1", "192.0.2.2", "192.0.2.9", "2001:db8::1", "2001:db8::2");
  private static final List<String> REQUEST_LINES =
      List.of("GET /", "GET /search?user=a", "GET //%73earch?user=b", "POST /wrong", "POST /right");

  private final Vertx vertx = Vertx.vertx();
  private final AtomicLong clockMicros = new AtomicLong(START.toEpochMilli() * 1000);

  @AfterEach
  void stopTheOrigin() {
    vertx.close().await();
  }

  @Test
  void replayDecidesEachRequestAsTheProxyDid() throws IOException {
    Path accessLog = folder.resolve("live.log");
    List<String> live = sendTraffic(accessLog);

    Policy policy = PolicyReader.read(POLICY);
    Judge judge = new Judge(policy, KeyHasher.random(), "", 1);
    List<String> replayed = new ArrayList<>();
    LogReader reader = new LogReader(null, Needs.of(policy));
    try (Logs logs =
        new Logs(reader, "", new Progress(new PrintWriter(new StringWriter()), () -> 0))) {
      logs.read(List.of(accessLog.toString()));
      logs.forEach("Replaying", logged -> replayed.add(outcome(judge.decide(logged))));
    }
    assertThat(replayed).isEqualTo(live);

    lines.addAll(Files.readAllLines(accessLog));
    Collections.shuffle(lines, new Random(1));
    JsonNode report = report(POLICY);
    assertThat(report.get("refused").asInt())
        .isEqualTo(REQUESTS - Collections.frequency(live, "allowed"));
    for (String rule : List.of("sliding", "bucket", "fixed", "failures", "access.deny")) {
      assertThat(live).as("refusals by %s", rule).anyMatch(outcome -> outcome.contains(rule));
    }
  }

  private List<String> sendTraffic(Path accessLog) throws IOException {
    int origin =
        vertx
            .createHttpServer()
            .requestHandler(
                request ->
                    request
                        .response()
                        .setStatusCode(request.path().equals("/wrong") ? 401 : 200)
                        .end())
            .listen(0, "127.0.0.1")
            .await()
            .actualPort();
    Random random = new Random(5);
    List<String> outcomes = new ArrayList<>();
    try (EmbeddedNode node =
            EmbeddedNode.builder()
                .set(Settings.UPSTREAM, "http://127.0.0.1:" + origin)
                .set(Settings.ACCESS_LOG, accessLog)
                .clock(clockMicros::get)
                .policy(Document.parse("policy", POLICY.getBytes(UTF_8)).root())
                .start();
        Wire wire = Wire.connect(node.proxyAddress().port())) {
      for (int i = 0; i < REQUESTS; i++) {
        clockMicros.addAndGet(1000L * (1 + random.nextInt(300)));
        wire.sendHead(
            REQUEST_LINES.get(random.nextInt(REQUEST_LINES.size())) + " HTTP/1.1",
            "Host: " + (random.nextInt(3) == 0 ? "B.example:80" : "a.example"),
            "User-Agent: " + (random.nextInt(10) == 0 ? "monitor" : "browser"),
            "X-Forwarded-For: " + CLIENTS.get(random.nextInt(CLIENTS.size())));
        HttpMessage answer = wire.read();
        outcomes.add(outcome(answer.status(), answer.header("Retry-After"), answer.body()));
      }
    }
    return outcomes;
  }

  private static String outcome(Decision decision) {
    long wait = decision.retryAfterSeconds();
    return outcome(
        decision.status(),
        wait == 0 ? null : Long.toString(wait),
        decision.allowed() ? "" : new String(decision.refusal("id").body(), UTF_8));
  }

  private static String outcome(int status, String retryAfter, String body) {
    return body.isEmpty()
        ? "allowed"
        : status + " " + retryAfter + " " + new JsonObject(body).getValue("violated-policies");
  }
}
