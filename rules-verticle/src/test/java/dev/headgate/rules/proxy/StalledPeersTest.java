package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever an HTTP/1 client makes the node hold counts against one budget. */
class StalledPeersTest extends PressureCase {
  private static final int BUDGET = 64 * KB;

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    return builder.provide(Capacity.class, new Capacity(1000, 0, 1000, 1L << 30, BUDGET));
  }

  @Test
  void theReaderThatStalledFirstGoesFirstAndOthersAreServed() throws IOException {
    Wire waiting = send("GET /long-poll");
    Wire poll = called();
    long before = metric("overload_total");
    Wire first = stalledReader();
    // The first read is as large as the budget is empty, and may be more than all of this one.
    for (int i = 0; i < 40; i++) {
      stalledReader();
    }
    soon().until(() -> metric("overload_total") > before && metric("transit_bytes") <= BUDGET);

    assertThatThrownBy(first::readToEnd).isInstanceOf(SocketException.class);
    poll.send(ok("news"));
    assertThat(waiting.read().body()).isEqualTo("news");
  }

  @Test
  void aStalledReaderHoldsOnlyOneSmallReadOnceTheBudgetIsShort() throws IOException {
    connect().send("GET / HTTP/1.1\r\nX-Long: " + "x".repeat(8 * KB));
    soon().until(() -> metric("transit_bytes") >= 8 * KB);
    long held = metric("transit_bytes");
    long before = metric("overload_total");

    for (int i = 0; i < 5; i++) {
      stalledReader();
    }

    soon().until(() -> metric("transit_bytes") >= held + 5 * 4 * KB);
    assertThat(metric("overload_total")).isEqualTo(before);
  }

  @Test
  void anUploadThatNobodyReadsIsToldWhyItGoes() throws IOException {
    deploy("", rule("events: 100, window: 1h, key: 'body_json:user'"));
    Wire client = send("POST /", "Content-Type: application/json", "Content-Length: 100000");

    client.send(" ".repeat(BUDGET / 4 + 1));

    HttpMessage answer = client.read();
    assertThat(answer.status()).isEqualTo(503);
    assertThat(answer.header("Retry-After")).isEqualTo("1");
    assertThat(problem(answer).getString("detail")).contains("no room");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void everyWayToMakeTheNodeHoldBytesCounts(String way, String start, String repeated)
      throws IOException {
    long before = metric("overload_total");

    for (int i = 0; i < 30; i++) {
      if (repeated.isEmpty()) {
        connect().send(start);
      } else {
        sendForEver(connect(), start, repeated);
      }
    }

    soon().until(() -> metric("overload_total") > before);
    soon().until(() -> metric("transit_bytes") <= BUDGET);
  }

  static Stream<Arguments> everyWayToMakeTheNodeHoldBytesCounts() {
    String chunked = request("POST /", "Transfer-Encoding: chunked");
    return Stream.of(
        arguments("uploads", request("PUT /", "Content-Length: 9000000000"), "x".repeat(16 * KB)),
        arguments("tiny chunks", chunked, "1\r\nx\r\n".repeat(1000)),
        arguments("short headers without end", "GET / HTTP/1.1\r\n" + "a:\r\n".repeat(100), ""),
        arguments("a long line without end", "GET / HTTP/1.1\r\na: " + "x".repeat(3 * KB), ""),
        arguments("trailers without end", chunked + "0\r\n" + "a:\r\n".repeat(100), ""),
        arguments("pipelined requests", request("GET /").repeat(20), ""));
  }

  @Test
  void stalledWebSocketsCount() throws IOException {
    long before = metric("overload_total");

    for (int i = 0; i < 30; i++) {
      new Wire(narrowSocket()).send(request("GET /", WebSocketTest.UPGRADE));
      sendForEver(called(), WebSocketTest.GRANT, "x".repeat(16 * KB));
    }

    soon().until(() -> metric("overload_total") > before);
  }

  @Test
  void largeBodiesPassBothWaysWhileTheBudgetIsShort() throws IOException {
    connect().send("GET / HTTP/1.1\r\nX-Long: " + "x".repeat(8 * KB));
    soon().until(() -> metric("transit_bytes") >= 8 * KB);
    String large = "0123456789".repeat(100 * KB);
    origin.serve(large);

    Wire client = send("POST /", "Content-Length: " + large.length()).send(large);

    assertThat(client.read().body().equals(large)).isTrue();
    assertThat(origin.served().get(0).body().equals(large)).isTrue();
  }

  @Test
  void anUpstreamThatClosesDoesNotEmptyItsSocketIntoTheBudget() throws IOException {
    connect().send("GET / HTTP/1.1\r\nX-Long: " + "x".repeat(8 * KB));
    soon().until(() -> metric("transit_bytes") >= 8 * KB);
    long held = metric("transit_bytes");
    Wire client = new Wire(narrowSocket()).send(request("GET /"));
    Wire upstream = called().sendHead("HTTP/1.0 200 OK");
    AtomicInteger sent = new AtomicInteger();
    soon()
        .until(
            () -> {
              boolean stalled = metric("transit_bytes") > held;
              upstream.send("x".repeat(4 * KB));
              sent.addAndGet(4 * KB);
              return stalled;
            });

    upstream.send("x".repeat(40 * KB)).close();

    soon().during(Duration.ofMillis(300)).until(() -> metric("transit_bytes") < held + 20 * KB);
    assertThat(client.read().body()).hasSize(sent.get() + 40 * KB);
  }

  @Test
  void aBodyThatRulesHaveReadDoesNotCountAsStalledWhileTheUpstreamWorks() throws IOException {
    deploy("", rule("events: 100, window: 1h, key: 'body_json:user'"));
    String body = "{\"user\": \"a\"}" + " ".repeat(8 * KB);
    Map<Wire, Wire> upstreamByClient = new LinkedHashMap<>();

    for (int i = 0; i < 10; i++) {
      Wire client =
          send("POST /", "Content-Type: application/json", "Content-Length: " + body.length());
      client.send(body);
      Wire upstream = origin.accept();
      upstream.read();
      upstreamByClient.put(client, upstream);
    }

    for (Map.Entry<Wire, Wire> pair : upstreamByClient.entrySet()) {
      pair.getValue().send(ok("done"));
      assertThat(pair.getKey().read().body()).isEqualTo("done");
    }
  }

  private Wire stalledReader() throws IOException {
    Wire client = new Wire(narrowSocket()).send(request("GET /"));
    answerForEver();
    return client;
  }
}
