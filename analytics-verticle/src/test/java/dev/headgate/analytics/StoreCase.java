package dev.headgate.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Filter;
import dev.headgate.cluster.events.Page;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Times;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A store in a real file, with short ways to fill and to ask it. */
abstract class StoreCase {
  /** Midnight. */
  static final long T0 = 20_000 * Times.DAY;

  static final Series LOGIN = new Series("id-1", "login", "*", EventType.RATE_LIMITED, "deny");
  static final Series WATCH =
      new Series("id-2", "watch", "shop.test", EventType.LOGGED, "log_only");

  @TempDir Path folder;
  Store store;
  private long batches;

  @BeforeEach
  void open() {
    store = Store.open(file(), new Retention(Duration.ofDays(30), 1L << 30));
  }

  @AfterEach
  void close() {
    store.close();
  }

  Path file() {
    return folder.resolve(Schema.FILE);
  }

  void reopen(Duration maxAge, long maxBytes) {
    store.close();
    store = Store.open(file(), new Retention(maxAge, maxBytes));
  }

  static Event event(long timeMicros, Series series, String client, String path) {
    return new Event(
        timeMicros,
        series,
        1,
        client,
        client,
        "shop.test",
        "GET",
        path + "?a=1",
        path,
        "HTTP/1.1",
        429,
        "agent",
        "DE",
        "node",
        "r" + timeMicros);
  }

  Batch batch(List<Event> events) {
    List<Batch.Total> totals =
        events.stream()
            .map(
                event ->
                    new Batch.Total(
                        Times.floor(event.timeMicros(), Times.MINUTE),
                        event.series(),
                        event.weight()))
            .toList();
    return new Batch("sender", ++batches, store.id(), totals, events);
  }

  List<StoredEvent> add(List<Event> events) {
    return store.add(batch(events), T0).join();
  }

  void keepUp(long nowMicros) {
    for (int steps = 0; store.keepUp(nowMicros).join(); steps++) {
      assertThat(steps).isLessThan(10_000);
    }
  }

  static Selection always(Filter... filters) {
    return new Selection(0, T0 + 100 * Times.DAY, List.of(filters));
  }

  Page page(Selection selection, int limit) {
    return store.page(new Page.Request(selection, null, 0, limit, true)).join();
  }

  Figures figures(Selection selection) {
    return store.figures(new Figures.Request(selection, 0, Times.HOUR, true)).join();
  }

  static long total(Figures figures) {
    return figures.curves().stream().mapToLong(Figures.Curve::total).sum();
  }
}
