package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.FreePorts;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.ScriptedOrigin;
import dev.headgate.testkit.Wire;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Routing, and upstreams that are down, stale, slow or wrong. */
class UpstreamFaultTest extends ProxyCase {
  @Test
  void hostsAreRoutedAndUpstreamsTakeTurns() throws IOException {
    ScriptedOrigin second = closeLater(new ScriptedOrigin()).serve("b");
    origin.serve("a");
    deployWhole(
        "services: [{host: shop.test, upstreams: ['%s', '%s']}]"
            .formatted(origin.url(), second.url()));
    Wire client = connect();
    StringBuilder order = new StringBuilder();
    for (int i = 0; i < 6; i++) {
      order.append(client.sendHead("GET / HTTP/1.1", "Host: SHOP.test.:8080").read().body());
    }
    assertThat(order).hasToString("ababab");
    assertThat(origin.connectionCount()).isEqualTo(1);
    HttpMessage unrouted = client.sendHead("GET / HTTP/1.1", "Host: other.test").read();
    assertThat(problem(unrouted).getString("detail")).contains("No upstream");
  }

  @Test
  void aDeadUpstreamIsPassedOverEvenByAPost() throws IOException {
    origin.serve("ok");
    deployWhole(
        "services: [{host: '*', upstreams: ['%s', '%s']}]".formatted(deadUrl(), origin.url()));
    for (int i = 0; i < 4; i++) {
      assertThat(send("POST /", "Content-Length: 2").send("hi").read().status()).isEqualTo(200);
    }
    assertThat(origin.served())
        .extracting(HttpMessage::body)
        .containsExactly("hi", "hi", "hi", "hi");
  }

  @Test
  void theOnlyUpstreamIs502WhileDownAndServesOnceBack() throws IOException {
    int port = FreePorts.next();
    deployWhole("services: [{host: '*', upstreams: ['http://127.0.0.1:%d']}]".formatted(port));
    HttpMessage answer = send("GET /").read();
    assertThat(answer.status()).isEqualTo(502);
    assertThat(answer.body()).contains(answer.header("X-Request-Id")).doesNotContain("127.0.0.1");

    ServerSocket back = closeLater(new ServerSocket(port, 1, InetAddress.getLoopbackAddress()));
    back.setSoTimeout(20_000);
    send("GET /again");
    assertThat(closeLater(new Wire(back.accept())).read().target()).isEqualTo("/again");
  }

  @Test
  void anUpstreamThatNeverFinishesConnectingIs504() throws IOException {
    // The origin never answers the TLS handshake.
    deployWhole(
        "services: [{host: '*', upstreams: ['https://localhost:%d'], connect_timeout: 200ms}]"
            .formatted(origin.port()));
    assertThat(send("GET /").read().status()).isEqualTo(504);
  }

  @ParameterizedTest
  @CsvSource({"GET, ''", "PUT, hello"})
  void anIdempotentRequestIsSentAgainOnAStaleConnection(String method, String body)
      throws IOException {
    Wire client = connect();
    Wire stale = pooledConnection(client);
    client.send(request(method + " /", "Content-Length: " + body.length()) + body);
    stale.read();
    stale.close();
    Wire fresh = origin.accept();
    assertThat(fresh.read().body()).isEqualTo(body);
    fresh.send(ok("second try"));
    assertThat(client.read().body()).isEqualTo("second try");
  }

  @Test
  void thereIsOnlyOneRetry() throws IOException {
    Wire client = connect();
    Wire stale = pooledConnection(client);
    client.send(request("GET /"));
    stale.read();
    stale.reset();
    called().close();
    assertThat(client.read().status()).isEqualTo(502);
    assertThat(origin.isCalled()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"POST, 2", "PUT, 100000"})
  void aPostOrALargeBodyIsNeverSentTwice(String method, int size) throws IOException {
    Wire client = connect();
    Wire stale = pooledConnection(client);
    client.send(request(method + " /", "Content-Length: " + size) + "x".repeat(size));
    stale.read();
    stale.close();
    assertThat(client.read().status()).isEqualTo(502);
    assertThat(origin.isCalled()).isFalse();
  }

  @Test
  void aConnectionThatTheUpstreamEndsIsNotUsedAgain() throws IOException {
    Wire client = connect();
    Wire ended = pooledConnection(client);
    ended.socket().shutdownOutput();
    assertThat(ended.readToEnd()).isEmpty();
    client.send(request("POST /fresh"));
    assertThat(origin.accept().read().target()).isEqualTo("/fresh");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SSH-2.0-OpenSSH",
        "HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked",
        "HTTP/1.1 200 OK\r\nX-A: a\0b",
        "HTTP/1.1 99 Low"
      })
  void anInvalidAnswerIs502(String head) throws IOException {
    Wire client = send("GET /");
    called().sendHead(head);
    assertThat(client.read().status()).isEqualTo(502);
  }

  @Test
  void aSilentUpstreamIs504AndIsHungUpOn() throws IOException {
    deploy("read_timeout: 200ms", "");
    Wire client = send("GET /");
    Wire upstream = called();
    assertThat(client.read().status()).isEqualTo(504);
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "read_timeout: 1s, Content-Length: 9",
    "idle_timeout: 300ms, Transfer-Encoding: chunked"
  })
  void aBodyThatStallsIsCut(String timeout, String framing) throws IOException {
    deploy(timeout, "");
    Wire client = send("GET /");
    called().sendHead("HTTP/1.1 200 OK", framing);
    HttpMessage head = client.readHead();
    assertThatThrownBy(() -> client.readBody(head)).isInstanceOf(EOFException.class);
  }

  @Test
  void aQuietStreamOutlastsTheReadTimeout() throws IOException {
    deploy("read_timeout: 1s", "");
    Wire client = send("GET /");
    Wire stream = called().sendHead("HTTP/1.1 200 OK", "Transfer-Encoding: chunked");
    HttpMessage head = client.readHead();
    assertThat(send("GET /lets-the-timeout-pass").read().status()).isEqualTo(504);
    stream.send("4\r\nlate\r\n0\r\n\r\n");
    assertThat(client.readBody(head).body()).isEqualTo("late");
  }

  private Wire pooledConnection(Wire client) throws IOException {
    client.send(request("GET /first"));
    Wire upstream = called().send(ok("first"));
    client.read();
    return upstream;
  }

  private static String deadUrl() {
    return "http://127.0.0.1:" + FreePorts.next();
  }
}
