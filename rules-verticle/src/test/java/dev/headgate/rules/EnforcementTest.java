package dev.headgate.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Decisions as a client meets them, on a node with two event loops. */
class EnforcementTest extends ProxyCase {
  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    return builder.set(Settings.EVENT_LOOPS, 2);
  }

  @Test
  void aRefusalExplainsItselfAndNeverReachesTheUpstream() throws IOException {
    deploy("", rule("events: 1, window: 1h"));
    origin.serve("ok");
    assertThat(send("GET /").read().header("X-RateLimit-Remaining")).isEqualTo("0");
    Wire client = send("GET /");
    HttpMessage refusal = client.read();
    assertThat(refusal.status()).isEqualTo(429);
    assertThat(refusal.header("Retry-After")).isNotNull();
    assertThat(refusal.header("Content-Type")).isEqualTo("application/problem+json");
    assertThat(problem(refusal).getString("request_id")).isEqualTo(refusal.header("X-Request-Id"));

    assertThat(client.send(request("HEAD /")).readHead().status()).isEqualTo(429);
    assertThat(client.send(request("GET /")).read().startLine()).startsWith("HTTP/1.1 429");
    assertThat(origin.served()).hasSize(1);
  }

  @Test
  void aClientThatHalfClosesStillGetsItsRefusal() throws IOException {
    deploy("", rule("action: block"));
    Wire client = send("GET /");
    client.socket().shutdownOutput();
    assertThat(client.read().status()).isEqualTo(403);
  }

  @ParameterizedTest
  @CsvSource({"500, 10, 9", "3, 999, 3", "soon, 10, 9"})
  void ofTwoLimitersTheOneWithLessLeftIsReported(String theirs, String limit, String remaining)
      throws IOException {
    deploy("", rule("events: 10, window: 1h"));
    Wire client = send("GET /");
    called()
        .sendHead(
            "HTTP/1.1 200 OK",
            "Content-Length: 0",
            "x-ratelimit-limit: 999",
            "x-ratelimit-remaining: " + theirs);
    HttpMessage answer = client.read();
    assertThat(answer.header("X-RateLimit-Limit")).isEqualTo(limit);
    assertThat(answer.header("X-RateLimit-Remaining")).isEqualTo(remaining);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "answer",
        "upstream closes",
        "client closes",
        "client resets",
        "client half-closes"
      })
  void aConcurrencySlotIsFreedHoweverTheExchangeEnds(String ending) throws IOException {
    deploy("", rule("events: 1, algorithm: concurrency"));
    Wire client = send("GET /");
    Wire upstream = called();
    assertThat(send("GET /").read().status()).isEqualTo(429);
    switch (ending) {
      case "answer" ->
          upstream.sendHead("HTTP/1.1 200 OK", "Content-Length: 0", "Connection: close");
      case "upstream closes" -> upstream.close();
      case "client closes" -> client.close();
      case "client resets" -> client.reset();
      default -> client.socket().shutdownOutput();
    }
    origin.serve("ok");
    if (ending.startsWith("client")) {
      assertThat(upstream.readToEnd()).isEmpty();
      await().until(() -> send("GET /").read().status() == 200);
    } else {
      client.read();
      assertThat(send("GET /").read().status()).isEqualTo(200);
    }
  }

  @Test
  void swappingThePolicyLosesNoRequestAndNoCount() throws Exception {
    origin.serve("ok");
    deploy("", rule("events: 300, window: 1h"));
    Wire client = connect();
    FutureTask<Integer> traffic =
        inBackground(
            () -> {
              int allowed = 0;
              while (client.send(request("GET /")).read().status() == 200) {
                allowed++;
              }
              return allowed;
            });
    for (int swap = 1; !traffic.isDone(); swap++) {
      deploy("read_timeout: " + (20 + swap) + "s", rule("events: 300, window: 1h"));
    }
    assertThat(traffic.get()).isEqualTo(300);
  }

  @Test
  void anUntrustedPrivateProxyIsWarnedOfOnce() throws IOException {
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    ((Logger) LoggerFactory.getLogger(UntrustedProxyWarning.class)).addAppender(log);
    closeLater(log::stop);
    origin.serve("ok");
    deploy("", "global: {trusted_proxies: [127.0.0.1]}");
    sendForwarded();
    assertThat(log.list).isEmpty();
    deploy("", "");
    sendForwarded();
    assertThat(log.list)
        .singleElement()
        .extracting(ILoggingEvent::getFormattedMessage)
        .asString()
        .contains("127.0.0.1", "trusted_proxies");
  }

  private void sendForwarded() throws IOException {
    for (int i = 0; i < 3 * UntrustedProxyWarning.SIGHTINGS_NEEDED; i++) {
      send("GET /", "X-Forwarded-For: 192.0.2.1").read();
    }
  }
}
