package dev.headgate.analytics;

import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Tail;
import dev.headgate.engine.internal.heap.HeapShare;
import java.sql.SQLException;
import java.util.List;

/** Reads a {@link Tail}. */
final class Tails {
  /** A reader further behind than this is moved up to here. */
  static final int MAX_LAG = 10_000;

  /** An event can take 7 KB, and every stream holds an answer. */
  private static final int PER_ANSWER = HeapShare.items(512, 7 << 10, 500);

  /** More rows than this are not searched to tell which of the missed ones met the filters. */
  private static final int MAX_EXAMINED = 100_000;

  private Tails() {}

  static Tail read(Database database, String store, Tail.Request request) throws SQLException {
    long last = EventRows.lastNumber(database);
    Long position = request.positions().get(store);
    if (position == null) {
      long first =
          database.number(
              "SELECT min(number) FROM events INDEXED BY by_time WHERE time >= ?",
              request.sinceMicros());
      return new Tail(store, first == 0 ? last : first - 1, 0, List.of());
    }
    if (position >= last) {
      return new Tail(store, last, 0, List.of());
    }
    Search search = new Search(database, request.filters());
    long oldest = database.number("SELECT coalesce(min(number), ?) FROM events", last + 1);
    long stored = Math.max(position, oldest - 1);
    long from = Math.max(stored, last - MAX_LAG);
    long passedOver =
        from - stored > MAX_EXAMINED
            ? from - stored
            : search.numbered(stored, from).countUpTo(MAX_EXAMINED, database);
    List<StoredEvent> events =
        search
            .numbered(from, last)
            .then("ORDER BY number LIMIT ?", PER_ANSWER)
            .events(database, store, search);
    long reached = events.size() < PER_ANSWER ? last : events.get(PER_ANSWER - 1).number();
    return new Tail(store, reached, stored - position + passedOver, events);
  }
}
