package dev.headgate.cli.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Document;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StoreCrashIT extends Sandbox {
  private static final int KILLS = Integer.getInteger("kills", 4);
  private static final int WRITERS = 3;

  private final Set<String> drafted = ConcurrentHashMap.newKeySet();
  private final Map<Long, Set<String>> deployed = new ConcurrentHashMap<>();
  private final AtomicInteger names = new AtomicInteger();

  @Test
  void everyAcknowledgedChangeOutlivesAKillAtARandomMoment() throws Exception {
    environment.put("HEADGATE_ADMIN_TOKEN", ClusterSandbox.TOKEN);
    ExecutorService pool = Executors.newFixedThreadPool(WRITERS);
    try {
      for (int kill = 0; kill < KILLS; kill++) {
        Headgate node = startAndVerify();
        int before = deployed.size();
        List<CompletableFuture<Void>> writers =
            Stream.generate(() -> CompletableFuture.runAsync(this::writeUntilKilled, pool))
                .limit(WRITERS)
                .toList();
        await().atMost(Headgate.PATIENCE).until(() -> deployed.size() > before);
        Thread.sleep(ThreadLocalRandom.current().nextInt(300));
        node.kill();
        writers.forEach(CompletableFuture::join);
      }
    } finally {
      pool.shutdownNow();
    }
    startAndVerify();
  }

  private Headgate startAndVerify() throws IOException {
    Headgate node = run("--roles", "admin").awaitReady();
    assertThat(rulesOf(api("GET", "/api/policy", ""))).containsAll(drafted);
    deployed.forEach(
        (number, rules) ->
            assertThat(rulesOf(api("GET", "/api/revisions/" + number, ""))).containsAll(rules));
    Set<String> inForce = rulesOf(api("GET", "/api/policy?deployed=true", ""));
    deployed.values().forEach(rules -> assertThat(inForce.containsAll(rules)).isTrue());
    return node;
  }

  private void writeUntilKilled() {
    try {
      while (true) {
        String name = "rule-" + names.incrementAndGet();
        api("POST", "/api/rate-rules", "{name: " + name + ", events: 1, window: 1m}");
        drafted.add(name);
        Set<String> known = Set.copyOf(drafted);
        deployed.put(api("POST", "/api/rate-rules/deploy", "").path("revision").asLong(), known);
      }
    } catch (CompletionException killed) {
      assertThat(killed).hasCauseInstanceOf(IOException.class);
    }
  }

  private static Set<String> rulesOf(JsonNode answer) {
    return new HashSet<>(answer.findValuesAsText("name"));
  }

  private JsonNode api(String method, String target, String body) {
    HttpResponse<String> response =
        send(request(adminPort, target)
                .header("Authorization", "Bearer " + ClusterSandbox.TOKEN)
                .method(method, HttpRequest.BodyPublishers.ofString(body)))
            .join();
    assertThat(response.statusCode()).as(response.body()).isBetween(200, 201);
    return Document.parse("", response.body().getBytes(UTF_8)).root();
  }
}
