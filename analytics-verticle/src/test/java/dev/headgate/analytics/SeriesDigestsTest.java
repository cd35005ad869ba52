package dev.headgate.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.events.Digest;
import dev.headgate.cluster.events.EventType;
import org.junit.jupiter.api.Test;

class SeriesDigestsTest {
  @Test
  void longPathsOfManyRulesStayWithinTheBoundAndTheFrequentOneIsExact() {
    SeriesDigests digests = new SeriesDigests(4 << 20);
    for (int row = 0; row < 30_000; row++) {
      String path = row % 7 == 0 ? "/login" : "/" + "x".repeat(240) + row;
      digests.of(row % 10).add(EventType.RATE_LIMITED, "192.0.2.1", path, "", "shop", 1);
    }

    assertThat(digests.all().values().stream().mapToLong(Digest::heapBytes).sum())
        .isLessThan(5 << 20);
    assertThat(digests.of(0).paths().count("/login")).isEqualTo(429);
  }
}
