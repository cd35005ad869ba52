package dev.headgate.rules;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

/** Rules whose count depends on the answer, with counters that are as slow as a test wants. */
class ResponseRulesTest extends ProxyCase {
  private static final String FAILURES =
      "count_when: 'http.response.code in {401 502}', events: 1, window: 1h";

  private final BlockingQueue<Runnable> lateCharges = new LinkedBlockingQueue<>();
  private volatile boolean holdsCharges;

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    Counters store = new CounterStore(1000).at(new NodeClock());
    return builder.provide(
        CounterSource.class,
        loop ->
            (charges, listener) -> {
              if (holdsCharges) {
                holdsCharges = false;
                lateCharges.add(() -> loop.runOnContext(turn -> store.charge(charges, listener)));
              } else {
                store.charge(charges, listener);
              }
            });
  }

  @Test
  void aWholeAnswerWaitsForItsCountEvenIfTheUpstreamCloses() throws Exception {
    deploy("", rule(FAILURES));
    Wire client = send("POST /login");
    Wire upstream = called();
    holdsCharges = true;
    upstream.sendHead("HTTP/1.1 401 No", "Content-Length: 2").send("no").close();
    Runnable count = lateCharges.take();
    send("GET /meanwhile");
    called();
    assertThat(client.socket().getInputStream().available()).isZero();

    count.run();
    assertThat(client.read().body()).isEqualTo("no");
    assertThat(send("POST /login").read().status()).isEqualTo(429);
  }

  @Test
  void aLongAnswerGoesOnAfterItsCount() throws Exception {
    deploy("", rule("cost: 'response_header:X-Cost', events: 10, window: 1h"));
    Wire client = send("GET /");
    Wire upstream = called();
    holdsCharges = true;
    String body = "0123456789".repeat(500_000);
    FutureTask<Wire> sent =
        inBackground(
            () ->
                upstream
                    .sendHead("HTTP/1.1 200 OK", "X-Cost: 7", "Content-Length: " + body.length())
                    .send(body));
    lateCharges.take().run();
    HttpMessage answer = client.read();
    sent.get();
    assertThat(answer.header("X-RateLimit-Remaining")).isEqualTo("3");
    assertThat(answer.body()).isEqualTo(body);
  }

  @Test
  void aReservedPermitComesBackBeforeTheAnswer() throws IOException {
    deploy("", rule(FAILURES + ", reserve: true"));
    Wire first = send("GET /");
    Wire upstream = called();
    assertThat(send("GET /").read().status()).isEqualTo(429);
    upstream.send(ok("welcome"));
    first.read();
    Wire second = send("GET /");
    upstream.readHead();
    upstream.send(ok("again"));
    assertThat(second.read().body()).isEqualTo("again");
  }

  @Test
  void ourOwnErrorCountsAsTheUpstreamsWould() throws IOException {
    deploy("", rule(FAILURES));
    origin.close();
    assertThat(send("GET /").read().status()).isEqualTo(502);
    assertThat(send("GET /").read().status()).isEqualTo(429);
  }

  @Test
  void anExemptHandshakeIsFreeOnlyIfTheUpstreamAcceptsIt() throws IOException {
    deploy("", rule("events: 1, window: 1h, websocket: exempt"));
    String[] upgrade = {"Connection: Upgrade", "Upgrade: websocket", "Sec-WebSocket-Version: 13"};
    Wire accepted = send("GET /", upgrade);
    called()
        .sendHead("HTTP/1.1 101 Switching Protocols", "Connection: Upgrade", "Upgrade: websocket");
    assertThat(accepted.readHead().status()).isEqualTo(101);
    Wire pretended = send("GET /", upgrade);
    called().send(ok("a page"));
    assertThat(pretended.read().status()).isEqualTo(200);
    assertThat(send("GET /", upgrade).read().status()).isEqualTo(429);
  }
}
