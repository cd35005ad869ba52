package dev.headgate.rules.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutboxTest {
  private static final Series FLOODED =
      new Series("1", "flooded", "*", EventType.RATE_LIMITED, "deny");
  private static final Series QUIET =
      new Series("2", "quiet", "*", EventType.POLICY_BLOCK, "block");

  private final Outbox outbox = new Outbox();

  @Test
  void aLongOutageLosesDetailsOfTheFloodButNoCountAndNoOtherRulesEvent() {
    for (int i = 0; i < 50_000; i++) {
      add(FLOODED, i / 10 * Times.MINUTE);
    }
    add(QUIET, 0);
    int held = outbox.heldEvents();

    List<Batch> batches = new ArrayList<>();
    while (!outbox.isEmpty()) {
      batches.add(outbox.nextBatch("sender", batches.size(), "store"));
    }

    assertThat(held).isLessThanOrEqualTo(Outbox.MAX_EVENTS);
    assertThat(held + outbox.droppedEvents()).isEqualTo(50_001);
    assertThat(
            batches.stream()
                .flatMap(batch -> batch.totals().stream())
                .mapToLong(Batch.Total::count)
                .sum())
        .isEqualTo(50_001);
    assertThat(batches.stream().flatMap(batch -> batch.events().stream()))
        .hasSize(held)
        .anyMatch(event -> event.series().equals(QUIET));
    assertThat(outbox.heldEvents()).isZero();
  }

  @Test
  void countsBeyondTheirOwnBoundAreOwnedUpTo() {
    for (int i = 0; i < Outbox.MAX_TOTALS + 7; i++) {
      add(FLOODED, i * Times.MINUTE);
    }
    assertThat(outbox.uncounted()).isEqualTo(7);
  }

  @Test
  void longEventsAreHeldAndSentByTheirSize() {
    Outbox small = new Outbox(8 << 20);
    String text = "x".repeat(256);
    Event longest =
        new Event(
            0,
            FLOODED,
            1,
            "192.0.2.1",
            text,
            text,
            text,
            "/".repeat(2048),
            text,
            "HTTP/1.1",
            429,
            text,
            "",
            "node",
            "id");
    small.add(List.of(), Collections.nCopies(10_000, longest));

    assertThat(small.heldEvents()).isBetween(500, 700);
    assertThat(small.heldEvents() + small.droppedEvents()).isEqualTo(10_000);
    assertThat(small.nextBatch("sender", 1, "store").events()).hasSizeBetween(100, 200);
  }

  private void add(Series series, long minuteMicros) {
    outbox.add(
        List.of(new Batch.Total(minuteMicros, series, 1)),
        List.of(SamplerTest.event(series, "192.0.2.1")));
  }
}
