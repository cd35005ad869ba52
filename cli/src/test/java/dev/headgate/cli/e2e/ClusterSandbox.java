package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/**
 * The base of tests that run several nodes, each a process of the built jar.
 *
 * <pre>{@code
 * ClusterNode first = node().policy("rules: [{name: a, events: 3, window: 1h}]");
 * ClusterNode second = node("--roles", "rules,limiter");
 * startCluster(first, second);
 * second.freeze();
 * }</pre>
 */
abstract class ClusterSandbox extends Sandbox {
  static final String TOKEN = "a-token-for-tests-0123456789abcdef";
  static final String SECRET = "a-secret-for-tests-0123456789abcdef";

  private final List<ClusterNode> nodes = new ArrayList<>();
  private Switchboard switchboard;

  @AfterEach
  final void endNodes() throws Exception {
    for (ClusterNode node : nodes) {
      node.kill();
    }
    if (switchboard != null) {
      switchboard.close();
    }
  }

  /** Routes the traffic between nodes so that {@link #split} works. Call it before any is made. */
  final void allowSplits() {
    switchboard = new Switchboard();
  }

  /** Makes a node without starting it. When it starts, it is told to join all made so far. */
  final ClusterNode node(String... flags) throws IOException {
    String name = "node" + (nodes.size() + 1);
    ClusterNode node = new ClusterNode(name, Files.createDirectory(folder.resolve(name)), nodes);
    node.flags("--upstream", origin.url()).flags(flags);
    nodes.add(node);
    if (switchboard != null) {
      switchboard.connect(node);
    }
    return node;
  }

  /** Starts the first, which must have the admin role, then the others at once, and settles. */
  final void startCluster(ClusterNode... members) throws IOException {
    members[0].launch().awaitFounded();
    for (int i = 1; i < members.length; i++) {
      members[i].launch();
    }
    Stream.of(members).forEach(ClusterNode::awaitReady);
    settle(members[0], members.length);
  }

  /** Waits until an admin node lists that many nodes, all ready, healthy and on one revision. */
  static void settle(ClusterNode admin, int size) {
    await()
        .atMost(Headgate.PATIENCE)
        .untilAsserted(
            () -> {
              List<JsonObject> seen = admin.members();
              assertThat(seen)
                  .hasSize(size)
                  .allMatch(
                      node ->
                          !node.getBoolean("degraded") && node.getString("state").equals("ready"));
              assertThat(seen.stream().map(node -> node.getValue("revision")).distinct())
                  .as("%s", seen)
                  .hasSize(1);
            });
  }

  /** From now on, nothing passes between these nodes and the rest. Clients still reach them all. */
  final void split(ClusterNode... side) {
    switchboard.split(Set.of(side));
  }

  final void heal() {
    switchboard.split(Set.of());
  }
}
