package dev.headgate.rules.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.Times;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.net.IpAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SamplerTest {
  private static final long START = 1_800_000_000L * Times.SECOND;

  private final Sampler sampler = new Sampler(null, new Meters(new Metrics()), new RareClients());
  private final List<Event> kept = new ArrayList<>();
  private long nowMicros = START;
  private long offered;
  private long counted;

  @Test
  void everyEventIsKeptWhileTheBudgetLasts() {
    IntStream.range(0, Sampler.BURST).forEach(i -> offer("192.0.2.1"));
    drain();
    assertThat(kept).hasSize(Sampler.BURST).allMatch(event -> event.weight() == 1);
  }

  @Test
  void aFloodFromAFewClientsIsPutDownToThemExactly() {
    IntStream.range(0, 300_000).forEach(i -> offer(i % 3 == 0 ? "192.0.2.1" : "192.0.2.2"));
    drain();
    assertThat(counted).isEqualTo(300_000);
    assertThat(weightOf("192.0.2.1")).isEqualTo(100_000);
    assertThat(weightOf("192.0.2.2")).isEqualTo(200_000);
    // 15 s of the budget, and one for each client in each of 150 drains.
    assertThat(kept.size()).isLessThanOrEqualTo(Sampler.BURST + 15 * 50 + 2 * 150);
  }

  @Test
  void rareClientsAreKeptThroughMinutesOfAFloodFromHundreds() {
    for (int i = 1; i <= 4_000_000; i++) {
      offer("10.0." + i % 300 / 256 + "." + i % 300 % 256);
      if (i % 100_000 == 0) {
        offer("192.0.2." + i / 100_000);
      }
    }
    drain();
    assertThat(nowMicros - START).isGreaterThan(3 * Times.MINUTE);
    assertThat(kept)
        .filteredOn(event -> event.client().startsWith("192.") && event.weight() == 1)
        .hasSizeGreaterThanOrEqualTo(39);
  }

  @Test
  void aHeavyClientInAnEndlessCrowdIsEstimatedAndTheWeightsAddUp() {
    for (int i = 0; i < 1_000_000; i++) {
      offer(i % 4 == 0 ? "192.0.2.1" : "10." + (i >> 16) + "." + (i >> 8 & 255) + "." + (i & 255));
    }
    drain();
    assertThat(kept.stream().mapToLong(Event::weight).sum()).isEqualTo(1_000_000);
    assertThat(weightOf("192.0.2.1")).isCloseTo(250_000, withinPercentage(20));
    assertThat(kept).hasSizeLessThan(30_000);
  }

  static Event event(Series series, String client) {
    return new Event(
        START,
        series,
        1,
        client,
        "",
        "shop",
        "GET",
        "/",
        "/",
        "HTTP/1.1",
        429,
        "",
        "",
        "node",
        "id");
  }

  /** 20,000 a second, drained ten times a second. */
  private void offer(String client) {
    nowMicros += 50;
    if (sampler.offer(IpAddress.parse(client), nowMicros)) {
      sampler.keep(event(sampler.series(), client));
    }
    if (++offered % 2000 == 0) {
      drain();
    }
  }

  private void drain() {
    counted += sampler.drainTo(kept);
  }

  private long weightOf(String client) {
    return kept.stream()
        .filter(event -> event.client().equals(client))
        .mapToLong(Event::weight)
        .sum();
  }
}
