package dev.headgate.rules.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.engine.net.IpAddress;
import dev.headgate.testkit.Wire;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(VertxExtension.class)
class ConnectionLimitsTest {
  private static final Duration SHORT = Duration.ofMillis(500);
  private static final Duration LONG = Duration.ofHours(1);
  private static final String REQUEST = Wire.head("GET / HTTP/1.1", "Host: a");

  @Test
  void aClientThatSendsNothingIsClosed(Vertx vertx) throws IOException {
    try (Wire client = Wire.connect(listen(vertx, new ProxyLimits(9, SHORT, LONG)))) {
      assertThat(client.readToEnd()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void tricklingAHeadDoesNotBuyTime(boolean afterARequest, Vertx vertx) throws IOException {
    try (Wire client =
        Wire.connect(listen(vertx, new ProxyLimits(9, SHORT.multipliedBy(2), LONG)))) {
      if (afterARequest) {
        client.send(REQUEST).read();
      }
      client.send("GET / HTTP/1.1\r\nX-Slow: ");
      await()
          .pollInterval(Duration.ofMillis(50))
          .atMost(Duration.ofSeconds(20))
          .untilAsserted(
              () -> assertThatThrownBy(() -> client.send("a")).isInstanceOf(SocketException.class));
    }
  }

  @Test
  void anIdleConnectionIsClosedAfterItsKeepAlive(Vertx vertx) throws IOException {
    try (Wire client = Wire.connect(listen(vertx, new ProxyLimits(9, LONG, SHORT)))) {
      client.send(REQUEST).read();
      assertThat(client.readToEnd()).isEmpty();
    }
  }

  @Test
  void connectionsBeyondTheLimitAreClosedUntilOneLeaves(Vertx vertx) throws IOException {
    int port = listen(vertx, new ProxyLimits(1, LONG, LONG));
    try (Wire first = Wire.connect(port)) {
      first.send(REQUEST).read();
      try (Wire second = Wire.connect(port)) {
        assertThat(second.readToEnd()).isEmpty();
      }
    }
    await()
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              try (Wire third = Wire.connect(port)) {
                assertThat(third.send(REQUEST).read().status()).isEqualTo(502);
              }
            });
  }

  private static int listen(Vertx vertx, ProxyLimits limits) {
    ProxyServer.Handler noUpstream =
        new ProxyServer.Handler() {
          @Override
          public boolean trusts(IpAddress peer) {
            return false;
          }

          @Override
          public void handle(Exchange exchange) {
            exchange.fail(Problem.NO_UPSTREAM);
          }
        };
    return new ProxyServer(limits, null)
        .create(vertx, noUpstream)
        .listen(0, "127.0.0.1")
        .await()
        .actualPort();
  }
}
