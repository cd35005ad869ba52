package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class MembershipIT extends ClusterSandbox {
  @Test
  void aSplitIsSeenOnBothSidesAndHeals() throws Exception {
    allowSplits();
    ClusterNode first = node();
    ClusterNode second = node().skewClock(Duration.ofSeconds(5));
    startCluster(first, second);

    split(second);
    settle(first, 1);
    settle(second, 1);

    heal();
    long healed = System.nanoTime();
    settle(first, 2);
    settle(second, 2);
    assertThat(Duration.ofNanos(System.nanoTime() - healed)).isLessThan(Duration.ofSeconds(30));
  }
}
