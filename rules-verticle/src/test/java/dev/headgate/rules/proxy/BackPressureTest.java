package dev.headgate.rules.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.Wire;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A reader that stops must stop the writer at the far end, and then still get every byte. */
class BackPressureTest extends ProxyCase {
  private static final int BLOCK = 1 << 20;

  /** More than the kernel's buffers hold on two connections. */
  private static final int BLOCKS = 128;

  private static final String LENGTH = "Content-Length: " + BLOCK * BLOCKS;

  @Test
  void upload() throws Exception {
    Wire client = send("POST /", LENGTH);
    assertHeldBack(client, called());
  }

  @Test
  void downloadFromAnUpstreamThatThenCloses() throws Exception {
    Wire client = send("GET /");
    Wire upstream = called().sendHead("HTTP/1.1 200 OK", "Connection: close", LENGTH);
    client.readHead();
    assertHeldBack(upstream, client);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void webSocket(boolean towardsClient) throws Exception {
    Wire client = send("GET /", WebSocketTest.UPGRADE);
    Wire upstream = called().send(WebSocketTest.GRANT);
    client.readHead();
    assertHeldBack(towardsClient ? upstream : client, towardsClient ? client : upstream);
  }

  private static void assertHeldBack(Wire writer, Wire reader) throws Exception {
    AtomicInteger written = new AtomicInteger();
    FutureTask<Wire> writing =
        inBackground(
            () -> {
              while (written.get() < BLOCKS) {
                writer.send(block(written.get()));
                written.incrementAndGet();
              }
              return writer;
            });
    AtomicInteger lastSeen = new AtomicInteger(-1);
    await()
        .pollInterval(Duration.ofMillis(300))
        .atMost(Duration.ofMinutes(1))
        .until(() -> lastSeen.getAndSet(written.get()) == written.get());
    assertThat(written.get()).isLessThan(BLOCKS);

    for (int i = 0; i < BLOCKS; i++) {
      assertThat(reader.readExactly(BLOCK).equals(block(i))).as("block %d", i).isTrue();
    }
    writing.get();
  }

  private static String block(int number) {
    return String.valueOf((char) number).repeat(BLOCK);
  }
}
