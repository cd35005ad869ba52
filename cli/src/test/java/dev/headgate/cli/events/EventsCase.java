package dev.headgate.cli.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.net.AdminTokens;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.document.Document;
import dev.headgate.testkit.Wire;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A node with all four roles in this process, before an upstream that answers 201. */
@Timeout(180)
abstract class EventsCase {
  static final Duration PATIENCE = Duration.ofSeconds(60);
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @TempDir Path folder;
  final AtomicLong skippedMicros = new AtomicLong();
  EmbeddedNode node;
  private final Vertx originVertx = Vertx.vertx();
  private final int originPort =
      originVertx
          .createHttpServer()
          .requestHandler(request -> request.response().setStatusCode(201).end("made"))
          .listen(0, "127.0.0.1")
          .await()
          .actualPort();

  void start(String yaml) throws IOException {
    start(yaml, 2);
  }

  void start(String yaml, int eventLoops) throws IOException {
    start(yaml, builder -> builder.set(Settings.EVENT_LOOPS, eventLoops));
  }

  void start(String yaml, UnaryOperator<EmbeddedNode.Builder> settings) throws IOException {
    NodeClock clock = new NodeClock();
    Files.writeString(
        folder.resolve("policy.yaml"),
        "global: {trusted_proxies: [127.0.0.1], country_header: X-Country}\n" + yaml);
    node =
        settings
            .apply(EmbeddedNode.builder().clock(() -> clock.getAsLong() + skippedMicros.get()))
            .set(Settings.UPSTREAM, "http://127.0.0.1:" + originPort)
            .set(Settings.POLICY, folder.resolve("policy.yaml"))
            .set(Settings.DATA_DIR, folder.resolve("data"))
            .set(Settings.ACCESS_LOG, folder.resolve("access.jsonl"))
            .set(Settings.NODE_NAME, "edge")
            .start();
  }

  @AfterEach
  void stopAll() {
    node.close();
    originVertx.close().await();
  }

  HttpResponse<String> send(String target, String client, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://" + node.proxyAddress() + target))
            .header("X-Forwarded-For", client);
    return HTTP.sendAsync(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  /** Sends many requests down one connection without waiting, and counts the refusals. */
  int flood(int requests, String client) throws IOException {
    int refused = 0;
    try (Wire wire = Wire.connect(node.proxyAddress().port())) {
      for (int left = requests; left > 0; left -= 10) {
        wire.send(
            Wire.head("GET /flood HTTP/1.1", "Host: shop.test", "X-Forwarded-For: " + client)
                .repeat(10));
        for (int i = 0; i < 10; i++) {
          refused += wire.read().status() >= 400 ? 1 : 0;
        }
      }
    }
    return refused;
  }

  Path tokenFile() {
    return folder.resolve("data").resolve(AdminTokens.FILE);
  }

  HttpRequest.Builder adminRequest(String target) {
    Optional<String> given = node.node().settings().secret(Secret.ADMIN_TOKEN);
    try {
      return HttpRequest.newBuilder(URI.create("http://" + node.adminAddress() + target))
          .header(
              "Authorization",
              "Bearer "
                  + (given.isPresent() ? given.get() : Files.readString(tokenFile()).strip()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  HttpResponse<String> call(String target) {
    return HTTP.sendAsync(adminRequest(target).build(), HttpResponse.BodyHandlers.ofString())
        .join();
  }

  JsonNode json(String target) {
    HttpResponse<String> answer = call(target);
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return parse(answer.body());
  }

  JsonNode awaitSummary(long events, long allowed) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              JsonNode summary = json("/api/summary");
              assertThat(
                      List.of(
                          summary.path("total_events").asLong(),
                          summary.path("allowed_requests").asLong()))
                  .containsExactly(events, allowed);
            });
    return json("/api/summary");
  }

  void undeployAnalytics() {
    VertxInternal vertx = (VertxInternal) node.node().vertx();
    String id =
        vertx.deploymentManager().deployments().stream()
            .filter(each -> each.deployment().identifier().endsWith("AnalyticsVerticle"))
            .findFirst()
            .orElseThrow()
            .id();
    vertx.undeploy(id).await();
  }

  List<JsonNode> lines(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file)).stream().map(EventsCase::parse).toList();
  }

  static JsonNode parse(String json) {
    return Document.parse("answer.json", json.getBytes(UTF_8)).root();
  }

  /** The named fields of each entry, joined by spaces. */
  static List<String> fields(Iterable<JsonNode> entries, String... names) {
    List<String> rows = new ArrayList<>();
    entries.forEach(
        entry ->
            rows.add(
                Stream.of(names)
                    .map(name -> entry.at("/" + name).asText())
                    .collect(Collectors.joining(" "))));
    return rows;
  }
}
