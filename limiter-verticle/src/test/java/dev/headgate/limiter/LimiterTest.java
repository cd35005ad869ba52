package dev.headgate.limiter;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Limit;
import io.vertx.core.Context;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LimiterTest {
  private static final long HOUR_MICROS = 3_600_000_000L;
  private static final Limit ONE_AN_HOUR =
      new Limit(Algorithm.SLIDING_WINDOW, 1, HOUR_MICROS, 1, 0, Limit.Alignment.FIRST_REQUEST);

  private final AtomicLong nowMicros = new AtomicLong(1_000 * HOUR_MICROS);

  @Test
  void allCallersShareOneCountOnTheNodesClock() {
    try (EmbeddedNode node =
        EmbeddedNode.builder()
            .clock(nowMicros::get)
            .policy(JsonNodeFactory.instance.objectNode())
            .start()) {
      assertThat(charge(node)).isEqualTo(Counters.Outcome.PASSED);
      assertThat(charge(node)).isEqualTo(Counters.Outcome.REFUSED);
      nowMicros.addAndGet(HOUR_MICROS);
      assertThat(charge(node)).isEqualTo(Counters.Outcome.PASSED);
    }
  }

  @Test
  void countsOutliveAStop(@TempDir Path data) {
    EmbeddedNode.Builder builder =
        EmbeddedNode.builder()
            .clock(nowMicros::get)
            .set(Settings.DATA_DIR, data)
            .policy(JsonNodeFactory.instance.objectNode());
    try (EmbeddedNode node = builder.start()) {
      assertThat(charge(node)).isEqualTo(Counters.Outcome.PASSED);
    }
    nowMicros.addAndGet(HOUR_MICROS - 1);
    try (EmbeddedNode node = builder.start()) {
      assertThat(charge(node)).isEqualTo(Counters.Outcome.REFUSED);
      nowMicros.incrementAndGet();
      assertThat(charge(node)).isEqualTo(Counters.Outcome.PASSED);
    }
  }

  private static Counters.Outcome charge(EmbeddedNode node) {
    CompletableFuture<Counters.Outcome> outcome = new CompletableFuture<>();
    Context loop = node.node().vertx().getOrCreateContext();
    loop.runOnContext(now -> node.node().counters(loop).charge(take(1), outcome::complete));
    return outcome.join();
  }

  private static List<Charge> take(long key) {
    return List.of(new Charge(1, key, ONE_AN_HOUR, 1, Charge.Mode.TAKE));
  }
}
