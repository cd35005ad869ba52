package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A node with as many connections or requests as it takes. */
class FullNodeTest extends PressureCase {
  private static final int CONNECTIONS = 8;
  private static final int REQUESTS = 3;

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    return builder
        .set(Settings.CHECK_LISTEN, "127.0.0.1:0")
        .provide(Capacity.class, new Capacity(CONNECTIONS, 0, REQUESTS, 1L << 30, 1L << 30));
  }

  @Test
  void aRequestTooManyGets503AndTheOthersGoOn() throws IOException {
    Wire first = send("GET /");
    Wire upstream = called();
    for (int i = 1; i < REQUESTS; i++) {
      send("GET /");
      called();
    }

    HttpMessage refused = send("GET /").read();
    assertThat(refused.status()).isEqualTo(503);
    assertThat(refused.header("Retry-After")).isEqualTo("1");

    upstream.send(ok("first"));
    assertThat(first.read().body()).isEqualTo("first");
    first.send(request("GET /"));
    upstream.readHead();
    upstream.send(ok("again"));
    assertThat(first.read().body()).isEqualTo("again");
  }

  @Test
  void idleConnectionsMakeRoomButOneThatWaitsForItsUpstreamStays() throws IOException {
    Wire waiting = send("GET /");
    Wire poll = called();
    origin.serve("ok");
    List<Wire> idle = new ArrayList<>();
    while (idle.size() < CONNECTIONS - 1) {
      idle.add(send("GET /"));
      idle.get(idle.size() - 1).read();
    }

    assertThat(idle.get(0).readToEnd()).isEmpty();

    soon().until(() -> metric("connections") < CONNECTIONS);
    assertThat(send("GET /").read().status()).isEqualTo(200);
    poll.send(ok("news"));
    assertThat(waiting.read().body()).isEqualTo("news");
  }

  @Test
  void theCheckListenerSharesTheLimit() throws IOException {
    int checks = node.node().settings().get(Settings.CHECK_LISTEN).orElseThrow().port();
    for (int i = 0; i < CONNECTIONS; i++) {
      closeLater(Wire.connect(checks));
    }
    soon().until(() -> metric("connections") == CONNECTIONS);

    assertThat(closeLater(Wire.connect(checks)).readToEnd()).isEmpty();
    assertThat(connect().readToEnd()).isEmpty();
  }
}
