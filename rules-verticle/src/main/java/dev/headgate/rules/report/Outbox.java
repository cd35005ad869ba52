package dev.headgate.rules.report;

import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.Series;
import dev.headgate.engine.internal.heap.HeapShare;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/**
 * What waits for an analytics node. Counts are added up by minute, so an outage of days loses none.
 * Events are held up to a bound, and no series may take it all. One thread uses it; any may read
 * its figures.
 */
final class Outbox {
  static final int MAX_TOTALS = HeapShare.items(128, 100, 100_000);
  static final int MAX_EVENTS = 20_000;

  /** The room above half of the bound is for series that hold fewer events than this. */
  static final int FAIR_SHARE = 200;

  private static final long MAX_BYTES = Math.min(40 << 20, HeapShare.bytes(40));

  /** A batch is copied several times on its way into a store. */
  static final int BYTES_PER_BATCH = 1 << 20;

  private static final int EVENTS_PER_BATCH = 1000;
  private static final int TOTALS_PER_BATCH = 2000;

  private record Cell(long minuteMicros, Series series) {}

  private final Map<Cell, Long> counts = new LinkedHashMap<>();
  private final Queue<Event> events = new ArrayDeque<>();
  private final Map<Series, Integer> heldBySeries = new HashMap<>();
  private final long maxBytes;
  private long heldBytes;
  private final AtomicInteger heldEvents = new AtomicInteger();
  private final LongAdder droppedEvents = new LongAdder();
  private final LongAdder uncounted = new LongAdder();

  Outbox() {
    this(MAX_BYTES);
  }

  Outbox(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  void add(List<Batch.Total> totals, List<Event> added) {
    for (Batch.Total total : totals) {
      Cell cell = new Cell(total.minuteMicros(), total.series());
      if (counts.size() < MAX_TOTALS || counts.containsKey(cell)) {
        counts.merge(cell, total.count(), Long::sum);
      } else {
        uncounted.add(total.count());
      }
    }
    for (Event event : added) {
      int share = heldBySeries.getOrDefault(event.series(), 0) < FAIR_SHARE ? 1 : 2;
      if (events.size() < MAX_EVENTS / share && heldBytes < maxBytes / share) {
        events.add(event);
        account(event, 1);
      } else {
        droppedEvents.add(event.weight());
      }
    }
  }

  boolean isEmpty() {
    return counts.isEmpty() && events.isEmpty();
  }

  /** Takes out the oldest of what waits. */
  Batch nextBatch(String sender, long number, String store) {
    List<Batch.Total> totals = new ArrayList<>();
    Iterator<Map.Entry<Cell, Long>> cells = counts.entrySet().iterator();
    while (cells.hasNext() && totals.size() < TOTALS_PER_BATCH) {
      Map.Entry<Cell, Long> cell = cells.next();
      totals.add(
          new Batch.Total(cell.getKey().minuteMicros(), cell.getKey().series(), cell.getValue()));
      cells.remove();
    }
    List<Event> taken = new ArrayList<>();
    long bytesBefore = heldBytes;
    while (!events.isEmpty()
        && taken.size() < EVENTS_PER_BATCH
        && bytesBefore - heldBytes < BYTES_PER_BATCH) {
      Event event = events.remove();
      account(event, -1);
      taken.add(event);
    }
    return new Batch(sender, number, store, totals, taken);
  }

  /** Notes the loss of a batch that was taken out. */
  void giveUp(Batch batch) {
    batch.totals().forEach(total -> uncounted.add(total.count()));
    batch.events().forEach(event -> droppedEvents.add(event.weight()));
  }

  int heldEvents() {
    return heldEvents.get();
  }

  long droppedEvents() {
    return droppedEvents.sum();
  }

  long uncounted() {
    return uncounted.sum();
  }

  private void account(Event event, int change) {
    heldBySeries.merge(
        event.series(), change, (held, more) -> held + more == 0 ? null : held + more);
    heldEvents.addAndGet(change);
    heldBytes += (long) change * EventSize.bytes(event);
  }
}
