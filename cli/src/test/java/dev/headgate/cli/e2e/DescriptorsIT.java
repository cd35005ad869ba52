package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.internal.net.Descriptors;
import dev.headgate.testkit.ExternalTool;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A node that may open few files. */
class DescriptorsIT extends Sandbox {
  private static final int FILES = 256;
  private static final String HELD = Wire.head("GET /held HTTP/1.1", "Host: a");

  private final String prlimit = ExternalTool.require("prlimit").toString();
  private final List<Wire> clients = new ArrayList<>();

  @AfterEach
  void closeClients() throws IOException {
    for (Wire client : clients) {
      client.close();
    }
  }

  @Test
  void floodsOfBothListenersLeaveTheProbesAndTheLogAlone() throws IOException {
    launcher.addAll(List.of(prlimit, "--nofile=" + FILES + ":" + FILES));
    Headgate node = run("--limit", "100000/1m", "--event-loops", "2").awaitReady();

    connect(2 * FILES, proxyPort, HELD);
    connect(2 * FILES, adminPort, "");

    await()
        .atMost(Headgate.PATIENCE)
        .ignoreExceptions()
        .until(() -> status(adminPort, "/healthz") == 200);
    origin.release();
    assertThat(clients.get(0).read().status()).isEqualTo(200);
    assertThat(node.stderr())
        .containsOnlyOnce("may open only 256 files")
        .doesNotContain("Too many open files");
  }

  @Test
  void idleConnectionsToOneUpstreamLeaveDescriptorsForAnother() throws IOException {
    launcher.addAll(List.of(prlimit, "--nofile=" + FILES + ":" + FILES));
    int requests = Descriptors.share(FILES, 2).requests();
    try (Origin other = new Origin()) {
      write(
          "policy.yaml",
          "{global: {trusted_proxies: [127.0.0.1]}, services: [{host: b, upstreams: ['%s']}]}"
              .formatted(other.url()));
      run("--policy", "policy.yaml", "--event-loops", "2").awaitReady();
      connect(requests, proxyPort, HELD);
      await().until(() -> origin.requests() == requests);
      origin.release();

      for (Wire client : clients) {
        assertThat(client.read().status()).isEqualTo(200);
      }
      for (Wire client : clients) {
        client.send(HELD.replace("Host: a", "Host: b"));
      }

      await().until(() -> other.requests() == requests);
    }
  }

  @Test
  void runningOutAllTheSameNeitherSpinsNorFloodsTheLog() throws Exception {
    Headgate node = run("--limit", "100000/1m", "--event-loops", "2").awaitReady();
    assertThat(status(proxyPort, "/")).isEqualTo(200);
    String lowered = "--nofile=" + FILES + ":" + FILES;
    assertThat(new ProcessBuilder(prlimit, "--pid", "" + node.pid(), lowered).start().waitFor())
        .isZero();

    connect(2 * FILES, proxyPort, "");
    node.awaitOutput("Too many open files");

    await().during(Duration.ofSeconds(1)).until(() -> !node.stderr().contains("comes too often"));
    closeClients();
    await().atMost(Headgate.PATIENCE).until(() -> status(proxyPort, "/") == 200);
  }

  private void connect(int count, int port, String request) throws IOException {
    for (int i = 0; i < count; i++) {
      clients.add(Wire.connect(port).send(request));
    }
  }
}
