package dev.headgate.analytics;

import dev.headgate.cluster.events.Digest;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.internal.heap.HeapShare;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;

/**
 * The {@link Digest} of each series for each past minute and hour. They are only a cache of the
 * rows: a late row removes those that it outdates, and where there is none, the rows are read.
 */
final class Digests {
  static final String COLUMNS = "series, weight, client, path, country, service";

  private static final List<Long> SPANS = List.of(Times.HOUR, Times.MINUTE);
  private static final long MAX_BUILDING_BYTES = HeapShare.bytes(64);

  /** Fewer rows are as quick to read as their digest. */
  private static final int MIN_ROWS = 100;

  private static final long TIME_FOR_STRAGGLERS = 2 * Times.SECOND;

  private record Slice(long startMicros, long spanMicros) {}

  private Digests() {}

  static void outdate(Database database, long minuteMicros) throws SQLException {
    for (long span : SPANS) {
      long start = Times.floor(minuteMicros, span);
      if (database.update("INSERT OR IGNORE INTO undigested VALUES (?, ?)", start + span, span)
          > 0) {
        database.update("DELETE FROM digests WHERE span = ? AND start = ?", span, start);
      }
    }
  }

  /** Digests the oldest minute or hour that is over and has none; false if there is no such. */
  static boolean buildNext(Database database, long nowMicros) throws SQLException {
    List<Slice> due =
        database.list(
            "SELECT due - span, span FROM undigested WHERE due <= ? ORDER BY due, span LIMIT 1",
            row -> new Slice(row.getLong(1), row.getLong(2)),
            nowMicros - TIME_FOR_STRAGGLERS);
    if (due.isEmpty()) {
      return false;
    }
    long start = due.get(0).startMicros();
    long span = due.get(0).spanMicros();
    Search everything = new Search(database, List.of());
    if (everything.within(start, start + span).countUpTo(MIN_ROWS, database) == MIN_ROWS) {
      SeriesDigests bySeries = new SeriesDigests(MAX_BUILDING_BYTES);
      collect(database, everything, start, start + span, bySeries::of);
      for (Map.Entry<Long, Digest> entry : bySeries.all().entrySet()) {
        database.update(
            "INSERT INTO digests VALUES (?, ?, ?, ?)",
            span,
            start,
            entry.getKey(),
            entry.getValue().toBytes(SeriesDigests.VALUES_KEPT));
      }
    }
    database.update("DELETE FROM undigested WHERE due = ? AND span = ?", start + span, span);
    return true;
  }

  /** Adds up a range from whole hours, then whole minutes, then rows. */
  static void collect(
      Database database, Search search, long start, long end, LongFunction<Digest> bySeries)
      throws SQLException {
    collect(database, search, start, end, bySeries, SPANS);
  }

  static void addRow(ResultSet row, Search search, long scale, Digest digest) throws SQLException {
    digest.add(
        search.series(row.getLong(1)).type(),
        row.getString(3),
        row.getString(4),
        row.getString(5),
        row.getString(6),
        row.getLong(2) * scale);
  }

  private static void collect(
      Database database,
      Search search,
      long start,
      long end,
      LongFunction<Digest> bySeries,
      List<Long> spans)
      throws SQLException {
    if (start >= end) {
      return;
    }
    if (spans.isEmpty()) {
      search
          .within(start, end)
          .forEach(
              COLUMNS, database, row -> addRow(row, search, 1, bySeries.apply(row.getLong(1))));
      return;
    }
    long span = spans.get(0);
    Sql slices =
        new Sql(
            "FROM digests WHERE span = ? AND start BETWEEN ? AND ? ORDER BY start",
            span,
            start,
            end - span);
    List<Long> covered = new ArrayList<>();
    slices.forEach("DISTINCT start", database, row -> covered.add(row.getLong(1)));
    slices.forEach(
        "series, digest",
        database,
        row -> {
          if (search.wants(row.getLong(1))) {
            bySeries.apply(row.getLong(1)).merge(row.getBytes(2));
          }
        });
    List<Long> finer = spans.subList(1, spans.size());
    long gapStart = start;
    for (long sliceStart : covered) {
      collect(database, search, gapStart, sliceStart, bySeries, finer);
      gapStart = sliceStart + span;
    }
    collect(database, search, gapStart, end, bySeries, finer);
  }
}
