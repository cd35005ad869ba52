package dev.headgate.rules.proxy;

import static org.awaitility.Awaitility.await;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;

/** The base of tests that fill a node, which each of them finds empty. */
abstract class PressureCase extends ProxyCase {
  static final int KB = 1024;

  /** So every test also shows that the one before it gave back all that it took. */
  @BeforeEach
  void awaitEmptyNode() {
    soon()
        .until(
            () ->
                metric("connections") + metric("requests_in_flight") + metric("transit_bytes")
                    == 0);
  }

  static ConditionFactory soon() {
    return await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofSeconds(30));
  }

  long metric(String name) {
    return (long) node.node().metrics().sum("headgate_" + name);
  }

  /** A client whose kernel takes little on its behalf. */
  Socket narrowSocket() throws IOException {
    Socket socket = closeLater(new Socket());
    socket.setReceiveBufferSize(4 * KB);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port()));
    return socket;
  }

  /** Sends until the other end closes. */
  static void sendForEver(Wire wire, String start, String repeated) {
    var unused =
        inBackground(
            () -> {
              for (wire.send(start); ; ) {
                wire.send(repeated);
              }
            });
  }

  /** Answers the next request with a body that has no end. */
  void answerForEver() throws IOException {
    sendForEver(
        called(),
        Wire.head("HTTP/1.1 200 OK", "Content-Length: " + (1L << 40)),
        "x".repeat(16 * KB));
  }
}
