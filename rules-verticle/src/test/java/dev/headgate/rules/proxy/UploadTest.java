package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Request bodies, and answers that do not wait for them. */
class UploadTest extends ProxyCase {
  private static final int LARGE = 20_000_000;

  @Test
  void aChunkedBodyPassesWithItsTrailers() throws IOException {
    send("POST /", "Transfer-Encoding: chunked")
        .send("2\r\nhi\r\n3;note\r\n yo\r\n0\r\nChecksum: 7\r\nX-Forwarded-For: forged\r\n\r\n");
    HttpMessage seen = origin.accept().read();
    assertThat(seen.body()).isEqualTo("hi yo");
    assertThat(seen.trailerLines()).containsExactly("Checksum: 7");
  }

  @Test
  void aGetMayHaveABodyAndAPostMayHaveNone() throws IOException {
    origin.serve("ok");
    send("GET /", "Content-Length: 2").send("hi").read();
    send("POST /", "Content-Length: 0").read();
    send("POST /", "Transfer-Encoding: chunked").send("0\r\n\r\n").read();
    assertThat(origin.served()).extracting(HttpMessage::body).containsExactly("hi", "", "");
  }

  @Test
  void anAllowedClientIsAskedForItsBody() throws IOException {
    Wire client = send("POST /", "Expect: 100-Continue", "Content-Length: 2");
    assertThat(client.readHead().status()).isEqualTo(100);
    client.send("hi");
    Wire upstream = origin.accept();
    HttpMessage seen = upstream.read();
    upstream.send(ok("done"));
    assertThat(seen.body()).isEqualTo("hi");
    assertThat(seen.header("Expect")).isNull();
    assertThat(client.read().body()).isEqualTo("done");
  }

  @Test
  void aRefusedClientIsNotAskedForItsBody() throws IOException {
    deploy("", rule("action: block"));
    Wire client = send("POST /", "Expect: 100-continue", "Content-Length: 2");
    HttpMessage answer = client.read();
    assertThat(answer.status()).isEqualTo(403);
    assertThat(answer.header("Connection")).isEqualTo("close");
    assertThat(client.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Connection: keep-alive", "Connection: close", "Expect: 100-continue"})
  void aRefusedUploadGetsItsAnswerAfterSendingEverything(String header) throws IOException {
    deploy("", rule("action: block"));
    Wire client = send("POST /", "Content-Length: " + LARGE, header).send("x".repeat(LARGE));
    assertThat(client.read().status()).isEqualTo(403);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEarlyAnswerArrivesAndTheConnectionLivesOn(boolean upstreamCloses) throws Exception {
    Wire client = send("POST /", "Content-Length: " + LARGE);
    FutureTask<Wire> sending = inBackground(() -> client.send("x".repeat(LARGE)));
    Wire upstream = called().sendHead("HTTP/1.1 413 Too Large", "Content-Length: 0");
    if (upstreamCloses) {
      upstream.close();
    }
    sending.get();
    assertThat(client.read().status()).isEqualTo(413);

    client.send(request("GET /next"));
    assertThat(origin.accept().read().target()).isEqualTo("/next");
  }

  @Test
  void bothBodiesMayFlowAtOnce() throws IOException {
    Wire client = send("POST /", "Content-Length: 4").send("pi");
    Wire upstream = called().sendHead("HTTP/1.1 200 OK", "Content-Length: 4").send("po");
    HttpMessage head = client.readHead();
    client.send("ng");
    assertThat(upstream.readExactly(4)).isEqualTo("ping");
    upstream.send("ng");
    assertThat(client.readBody(head).body()).isEqualTo("pong");
  }

  @Test
  void aClientThatLeavesMidUploadClosesTheUpstreamConnection() throws IOException {
    Wire client = send("POST /", "Transfer-Encoding: chunked").send("2\r\nhi\r\n");
    Wire upstream = called();
    upstream.readUntil("hi\r\n");
    client.close();
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @Test
  void aBodyThatStopsArrivingGets408() throws IOException {
    deploy("idle_timeout: 300ms", "");
    assertThat(send("POST /", "Content-Length: 9").send("hi").read().status()).isEqualTo(408);
  }
}
