package dev.headgate.cluster.membership.grid;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.membership.Cluster;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class MissingNodesTest {
  private final AtomicLong nanos = new AtomicLong();
  private final MissingNodes missing = new MissingNodes(nanos::get);

  @Test
  void aNodeIsMissingUntilItsNameReturnsOrItsTimeIsUp() {
    missing.vanished("restarted");
    missing.vanished("replaced");
    missing.present(List.of("restarted", "replacement"));
    nanos.addAndGet(Cluster.MISSING_FOR.toNanos() - 1);
    assertThat(missing.names()).containsExactly("replaced");

    nanos.incrementAndGet();
    assertThat(missing.names()).isEmpty();
  }

  @Test
  void aNewcomerTakesOverOnlyTheTimeThatIsLeft() {
    missing.vanished("gone");
    nanos.addAndGet(Cluster.MISSING_FOR.minusSeconds(1).toNanos());
    MissingNodes newcomer = new MissingNodes(() -> nanos.get() - 123_456_789_000L);
    newcomer.addAll(new JsonObject(missing.toJson().encode()));
    assertThat(newcomer.names()).containsExactly("gone");

    nanos.addAndGet(1_000_000_000);
    assertThat(newcomer.names()).isEmpty();
  }

  @Test
  void aFullTableDropsItsOldestName() {
    for (int i = 0; i <= MissingNodes.MAX_NAMES; i++) {
      nanos.incrementAndGet();
      missing.vanished("node" + i);
    }
    assertThat(missing.names()).hasSize(MissingNodes.MAX_NAMES).doesNotContain("node0");
  }
}
