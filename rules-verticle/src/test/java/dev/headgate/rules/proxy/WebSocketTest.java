package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebSocketTest extends ProxyCase {
  static final String[] UPGRADE = {
    "Connection: keep-alive, Upgrade",
    "Upgrade: WebSocket",
    "Sec-WebSocket-Key: a2V5",
    "Sec-WebSocket-Extensions: permessage-deflate"
  };
  static final String GRANT =
      Wire.head(
          "HTTP/1.1 101 Switching Protocols",
          "Connection: upgrade",
          "Upgrade: websocket",
          "Sec-WebSocket-Extensions: permessage-deflate");

  @Test
  void bytesPassBothWaysAndCountOnce() throws IOException {
    deploy("", rule("events: 1, window: 1h"));
    Wire client = send("GET /ws", UPGRADE);
    Wire upstream = origin.accept();
    assertThat(upstream.readHead().headerLines())
        .contains("Connection: Upgrade", "Upgrade: websocket", "Sec-WebSocket-Key: a2V5");
    upstream.send(GRANT + "with the head");

    HttpMessage grant = client.readHead();
    assertThat(grant.status()).isEqualTo(101);
    assertThat(grant.headerLines())
        .contains(
            "Connection: Upgrade",
            "Upgrade: websocket",
            "Sec-WebSocket-Extensions: permessage-deflate",
            "X-RateLimit-Remaining: 0");
    assertThat(client.readExactly(13)).isEqualTo("with the head");
    client.send("\u0081\0ping");
    assertThat(upstream.readExactly(6)).isEqualTo("\u0081\0ping");
    assertThat(send("GET /ws", UPGRADE).read().status()).isEqualTo(429);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closingOneEndClosesTheOtherAndFreesTheSlot(boolean clientCloses) throws IOException {
    deploy("", rule("events: 1, algorithm: concurrency"));
    Wire client = send("GET /ws", UPGRADE);
    Wire upstream = called().send(GRANT);
    client.readHead();
    assertThat(send("GET /").read().status()).isEqualTo(429);

    (clientCloses ? client : upstream).send("bye").close();
    assertThat((clientCloses ? upstream : client).readToEnd()).isEqualTo("bye");
    origin.serve("ok");
    assertThat(send("GET /").read().status()).isEqualTo(200);
  }

  @Test
  void aSilentTunnelIsClosed() throws IOException {
    deploy("idle_timeout: 300ms", "");
    Wire client = send("GET /ws", UPGRADE);
    Wire upstream = called().send(GRANT);
    assertThat(client.readHead().status()).isEqualTo(101);
    assertThat(client.readToEnd()).isEmpty();
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @Test
  void aDeclinedUpgradeOpensNoWayPastTheRules() throws IOException {
    deploy("", rule("events: 1, window: 1h"));
    Wire client = send("GET /", UPGRADE).send(request("GET /smuggled"));
    Wire upstream = called().send(ok("no"));
    assertThat(client.read().body()).isEqualTo("no");
    assertThat(client.read().status()).isEqualTo(429);
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk",
        "Connection: Upgrade\r\nUpgrade: websocket, h2c",
        "Upgrade: websocket"
      })
  void otherUpgradesAreNeitherAskedForNorAccepted(String headers) throws IOException {
    Wire client = send("GET /", headers);
    Wire upstream = origin.accept();
    assertThat(upstream.readHead().headerLines())
        .noneMatch(line -> line.matches("(?i)(upgrade|connection|http2).*"));
    upstream.send(GRANT);
    assertThat(client.read().status()).isEqualTo(502);
  }

  @Test
  void aGrantOfAnotherProtocolIs502() throws IOException {
    Wire client = send("GET /", UPGRADE);
    called().sendHead("HTTP/1.1 101 Switching Protocols", "Connection: Upgrade", "Upgrade: h2c");
    assertThat(client.read().status()).isEqualTo(502);
  }
}
