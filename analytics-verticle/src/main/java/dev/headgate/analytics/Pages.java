package dev.headgate.analytics;

import dev.headgate.cluster.events.Page;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.StoredEvent;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a {@link Page}. */
final class Pages {
  /** Where rows must be counted one by one, counting stops here. */
  static final int MAX_COUNTED = 20_000;

  private static final class Kept {
    long inWholeMinutes;
    boolean sampled;
  }

  private Pages() {}

  static Page read(Database database, String store, Page.Request request) throws SQLException {
    Selection selection = request.selection();
    Search search = new Search(database, selection.filters());
    StoredEvent.Position before = request.before();
    long endMicros =
        before == null
            ? selection.endMicros()
            : Math.min(selection.endMicros(), before.timeMicros() + 1);
    Sql rows = search.within(selection.startMicros(), endMicros);
    if (before != null) {
      int order = store.compareTo(before.store());
      long numberOnATie = order == 0 ? before.number() : order < 0 ? Long.MAX_VALUE : 0;
      rows = rows.then("AND (time < ? OR number < ?)", before.timeMicros(), numberOnATie);
    }
    List<StoredEvent> events =
        rows.then(
                "ORDER BY time DESC, number DESC LIMIT ? OFFSET ?",
                request.limit(),
                request.offset())
            .events(database, store, search);
    boolean complete = before == null && request.offset() == 0 && events.size() < request.limit();
    return new Page(
        events,
        request.counted() ? count(database, search, selection, complete ? events : null) : null);
  }

  /** If the page has all the events, they need not be searched for a second time. */
  private static Page.Count count(
      Database database, Search search, Selection selection, @Nullable List<StoredEvent> all)
      throws SQLException {
    Minutes minutes = Minutes.of(selection);
    Kept kept = new Kept();
    minutes.forEachTotal(
        database,
        (minute, series, count, rows) -> {
          if (search.wants(series)) {
            kept.sampled |= rows < count;
            kept.inWholeMinutes += minutes.isWhole(minute) ? rows : 0;
          }
        });
    if (all != null) {
      return new Page.Count(all.size(), false, kept.sampled);
    }
    if (selection.needsDetails()) {
      long found =
          search
              .within(selection.startMicros(), selection.endMicros())
              .countUpTo(MAX_COUNTED + 1, database);
      return new Page.Count(Math.min(found, MAX_COUNTED), found > MAX_COUNTED, kept.sampled);
    }
    long total = kept.inWholeMinutes;
    for (Minutes.Span end : minutes.raggedEnds()) {
      total +=
          search.within(end.startMicros(), end.endMicros()).countUpTo(Long.MAX_VALUE, database);
    }
    return new Page.Count(total, false, kept.sampled);
  }
}
