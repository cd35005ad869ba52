package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The end of a response may wait for its client long after the upstream has sent it. */
class SlowReaderTest extends PressureCase {
  private static final Duration KEEP_ALIVE = Duration.ofMillis(200);

  /** More than the kernel takes, and less than makes the node pause the upstream. */
  private static final String BODY = "x".repeat(120 * KB);

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    return builder.provide(
        ProxyLimits.class, new ProxyLimits(100, Duration.ofHours(1), KEEP_ALIVE));
  }

  @BeforeEach
  void requireSmallKernelBuffers() {
    assumeThat(NodeTransport.of(node.node().vertx()).orElseThrow().name())
        .as("on nio the kernel takes the whole body")
        .isNotEqualTo("nio");
  }

  @Test
  void theKeepAliveBeginsOnceTheResponseHasLeft() throws IOException {
    Wire client = withTheEndWaiting();

    soon().during(KEEP_ALIVE.multipliedBy(3)).until(() -> metric("connections") == 1);

    assertThat(client.read().body()).hasSameSizeAs(BODY);
    assertThat(client.readToEnd()).isEmpty();
  }

  @Test
  void aClientThatTakesNothingForTheIdleTimeoutIsCut() throws IOException {
    deploy("idle_timeout: 500ms", "");
    Wire client = withTheEndWaiting();

    soon().until(() -> metric("connections") == 0);

    assertThatThrownBy(client::read).isInstanceOf(SocketException.class);
  }

  @Test
  void theLastWordsOfAWebSocketOutlastTheLinger() throws IOException {
    Wire client = new Wire(narrowSocket()).send(request("GET /", WebSocketTest.UPGRADE));
    Wire upstream = called().send(WebSocketTest.GRANT);
    client.readHead();
    upstream.send(BODY).close();
    soon().until(() -> metric("requests_in_flight") == 0);

    soon().during(ClientConnection.LINGER.plusMillis(300)).until(() -> metric("connections") == 1);

    assertThat(client.readToEnd()).hasSameSizeAs(BODY);
  }

  private Wire withTheEndWaiting() throws IOException {
    Wire client = new Wire(narrowSocket()).send(request("GET /"));
    called().send(ok(BODY));
    soon().until(() -> metric("requests_in_flight") == 0);
    return client;
  }
}
