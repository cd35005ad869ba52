package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoleJarsIT extends ClusterSandbox {
  @Test
  void eachRoleRunsFromItsOwnJarAndAProgramChangesThePolicy() throws Exception {
    ClusterNode admin = node().jarOf("admin").policy("rules: [{name: all, events: 3, window: 1h}]");
    ClusterNode rules = node().jarOf("rules");
    ClusterNode limiter = node().jarOf("limiter");
    ClusterNode analytics = node().jarOf("analytics");
    String clusterId = clusterId(admin.start());
    admin.stop();

    // The worst order: new nodes found a cluster while the only one with data is down.
    rules.launch().awaitFounded();
    limiter.launch().awaitFounded();
    assertThat(status(rules.adminPort, "/readyz")).isEqualTo(503);
    admin.launch();
    analytics.launch();
    settle(admin, 4);

    assertThat(clusterId(admin)).isEqualTo(clusterId);
    assertThat(admin.members())
        .map(node -> node.getJsonArray("roles").encode())
        .containsExactlyInAnyOrder(
            "[\"admin\"]", "[\"rules\"]", "[\"limiter\"]", "[\"analytics\"]");
    assertThat(Stream.generate(() -> status(rules.proxyPort, "/")).limit(4))
        .containsExactly(200, 200, 200, 429);

    admin.policy("{}");
    await().atMost(Headgate.PATIENCE).until(() -> status(rules.proxyPort, "/") == 200);
    environment.put("HEADGATE_CLUSTER_SECRET", SECRET);
    String source = Headgate.PROJECT.resolve("examples/PublishRule.java").toString();
    Headgate example =
        java(List.of("-cp", Headgate.JAR, source), List.of(limiter.clusterAddress()));

    assertThat(example.exitCode()).as(example.stderr()).isZero();
    assertThat(example.stdout().strip()).isEqualTo("Deployed as revision 3");
    settle(admin, 4);
    assertThat(Stream.generate(() -> status(rules.proxyPort, "/search")).limit(3))
        .containsExactly(200, 200, 429);
  }

  private static String clusterId(ClusterNode admin) {
    return new JsonObject(admin.api("GET /api/cluster").body()).getString("cluster_id");
  }
}
