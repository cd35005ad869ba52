package dev.headgate.rules;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.net.ConnectException;
import java.net.Socket;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class DrainTest extends ProxyCase {
  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    return builder.set(Settings.DRAIN_TIMEOUT, "5m");
  }

  @Test
  void stoppingFinishesRequestsInFlightAndClosesTheRest() throws Exception {
    Wire webSocket = send("GET /", "Connection: Upgrade", "Upgrade: websocket");
    called().sendHead("HTTP/1.1 101 Switching Protocols", "Upgrade: websocket");
    webSocket.readHead();
    Wire busy = send("GET /slow");
    Wire slow = called();
    Wire idle = send("GET /");
    Wire quick = called().send(ok("quick"));
    idle.read();

    String large = "x".repeat(120 * 1024);
    Socket narrow = closeLater(new Socket());
    narrow.setReceiveBufferSize(4096);
    narrow.connect(idle.socket().getRemoteSocketAddress());
    Wire slowReader = new Wire(narrow).send(request("GET /large"));
    quick.readHead();
    quick.send(ok(large));
    await().until(() -> node.node().metrics().sum("headgate_requests_in_flight") == 2);

    FutureTask<Void> stopping =
        inBackground(
            () -> {
              node.close();
              return null;
            });
    assertThat(idle.readToEnd()).isEmpty();
    assertThat(webSocket.readToEnd()).isEmpty();
    await()
        .untilAsserted(
            () -> assertThatThrownBy(this::connect).isInstanceOf(ConnectException.class));
    assertThat(stopping).isNotDone();

    slow.send(ok("finished"));
    HttpMessage answer = busy.read();
    assertThat(answer.body()).isEqualTo("finished");
    assertThat(answer.header("Connection")).isEqualTo("close");
    assertThat(slowReader.read().body()).hasSameSizeAs(large);
    stopping.get();
  }
}
