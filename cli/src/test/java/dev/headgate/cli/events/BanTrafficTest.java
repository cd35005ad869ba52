package dev.headgate.cli.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.internal.time.OffsetClock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** More bans than one message between nodes may hold. */
class BanTrafficTest extends EventsCase implements OffsetClock {
  private static final long NOW_MILLIS = 1_900_000_000_000L;
  private static final long MESSAGE_BYTES = 4 << 20;
  private static final int BANS = 1024;
  private static final String REASON = "x".repeat((int) (3 * MESSAGE_BYTES / BANS));

  private volatile long offsetMicros;

  @Override
  public long getAsLong() {
    return NOW_MILLIS * 1000;
  }

  @Override
  public long offsetMicros(long nowMicros) {
    return offsetMicros;
  }

  @Test
  void aJoiningNodeHasEveryBanWhenItIsReady() throws IOException {
    start("rules: []", builder -> builder.clock(this).clustered());
    bans().forEach(node.node().bans().list()::merge);

    try (EmbeddedNode second = EmbeddedNode.builder().join(node).clock(this).start()) {
      assertThat(second.node().bans().list().entries().size()).isEqualTo(BANS);
    }
  }

  @Test
  void bansThatAStepMovesAreToldInMessagesOfABoundedSize() throws IOException {
    start("rules: []", builder -> builder.clock(this).clustered());
    bans().forEach(node.node().bans().list()::impose);
    node.node().bans().told().await();
    List<Integer> sizes = new CopyOnWriteArrayList<>();
    try (EmbeddedNode second = EmbeddedNode.builder().join(node).clock(this).start()) {
      second
          .node()
          .vertx()
          .eventBus()
          .addInboundInterceptor(
              delivery -> {
                if (delivery.message().address().contains("bans.news")
                    && delivery.message().body() instanceof byte[] body) {
                  sizes.add(body.length);
                }
                delivery.next();
              });

      offsetMicros = 60_000_000;

      await()
          .atMost(PATIENCE)
          .until(
              () -> sizes.stream().mapToLong(size -> size).sum() > BANS * (long) REASON.length());
      assertThat(sizes).allMatch(size -> size < MESSAGE_BYTES * 1.1);
      BanList theirs = second.node().bans().list();
      await().atMost(PATIENCE).until(() -> theirs.inForce(NOW_MILLIS + 3_600_000).size() == BANS);
    }
  }

  private static Stream<Ban> bans() {
    return IntStream.range(0, BANS)
        .mapToObj(
            key ->
                Ban.of(
                    new Ban.Subject(0, key),
                    "192.0.2.1",
                    null,
                    Ban.Origin.OPERATOR,
                    REASON,
                    NOW_MILLIS,
                    Duration.ofHours(1)));
  }
}
