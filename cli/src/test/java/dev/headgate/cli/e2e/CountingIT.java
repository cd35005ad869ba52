package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A cluster in which nothing fails. */
class CountingIT extends CountingSandbox {
  @Test
  void threeNodesKeepOneCount() throws Exception {
    ClusterNode first = node().policy(policy("local"));
    ClusterNode second = node("--roles", "rules,limiter");
    ClusterNode third = node("--roles", "rules");
    startCluster(first, second, third);
    warmUp(first, second, third);
    List<ClusterNode> all = List.of(first, second, third);

    for (int client = 0; client < 4; client++) {
      assertThat(passing("/exact", 90, all)).as("exact").isEqualTo(SMALL_LIMIT);
      assertThat(passing("/shared", 120, all)).as("shared").isBetween(40, 40 + 3 * 40 / 4);
    }
    assertThat(passing("/local", 90, all)).as("local").isEqualTo(3 * SMALL_LIMIT);

    for (String rule : List.of("exact", "shared", "local")) {
      looksUpAndResets(first, rule, third);
    }
    handsInASharedCountUnasked(second, third);
  }

  @Test
  void aLimiterJoinsAndStopsUnderLoadWithItsClockFiveSecondsAhead() throws Exception {
    ClusterNode first = node().policy(policy("local"));
    startCluster(first);
    warmUp(first);
    List<String> clients = newClients();
    List<String> spent = newClients();
    long spentNanos = System.nanoTime();
    spend(first, spent, 1);
    ClusterNode second = node("--roles", "limiter").skewClock(Duration.ofSeconds(5));

    SteadyLoad load = new SteadyLoad(clients, first);
    try (load) {
      second.start();
      eventually(() -> assertThat(metric(second, "headgate_partitions_owned")).isPositive());
      load.awaitMore(200);
      second.stop();
      load.awaitMore(100);
    }

    assertThat(load.statuses()).containsOnly(200);
    eventually(() -> assertThat(used(first, "large", clients)).isEqualTo(load.answered()));
    for (String client : spent) {
      long frees =
          new JsonObject(first.api("GET /api/counters?rule=large&key=" + client).body())
              .getLong("reset_seconds");
      assertThat(Duration.ofSeconds(frees))
          .as("no count has aged by the other clock")
          .isGreaterThanOrEqualTo(Duration.ofDays(1).minus(since(spentNanos)));
    }
  }

  private void looksUpAndResets(ClusterNode admin, String rule, ClusterNode node) throws Exception {
    String client =
        withoutTimeouts(
            List.of(node),
            () -> {
              String fresh = newClient();
              for (int i = 0; i < 3; i++) {
                status(node, "/" + rule, fresh);
              }
              return fresh;
            });
    awaitUsed(admin, rule, List.of(client), 3);
    await()
        .pollInterval(Duration.ofMillis(1))
        .atMost(Headgate.PATIENCE)
        .until(() -> status(node, "/" + rule, client) == 429);
    eventually(
        () ->
            assertThat(
                    admin.api("DELETE /api/counters?rule=" + rule + "&key=" + client).statusCode())
                .isLessThan(300));
    assertThat(status(node, "/" + rule, client)).as("%s after a reset", rule).isEqualTo(200);
  }

  private void handsInASharedCountUnasked(ClusterNode reader, ClusterNode writer) throws Exception {
    int remaining =
        withoutTimeouts(
            List.of(reader, writer),
            () -> {
              String client = newClient();
              for (int i = 0; i < 3; i++) {
                status(writer, "/shared", client);
              }

              Thread.sleep(3_000);
              return Integer.parseInt(
                  reader
                      .send("/shared", client)
                      .join()
                      .headers()
                      .firstValue("X-RateLimit-Remaining")
                      .orElseThrow());
            });
    assertThat(remaining).as("after write_interval").isEqualTo(40 - 4);
  }
}
