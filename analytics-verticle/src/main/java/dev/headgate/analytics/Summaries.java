package dev.headgate.analytics;

import dev.headgate.cluster.events.Digest;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Selection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads {@link Figures}: from totals and digests if the filters allow it, or else from rows. */
final class Summaries {
  /** Of more rows than this, a share is read and scaled up. */
  static final int MAX_ROWS_READ = 10_000;

  private static final int VALUES_IN_ANSWER = 200;

  private final Database database;
  private final Figures.Request request;
  private final Selection selection;
  private final Search search;
  private final Minutes minutes;
  private final Map<Long, Map<Long, Long>> countsBySeries = new HashMap<>();
  private final Digest digest = new Digest();
  private boolean sampled;
  private boolean estimated;

  private Summaries(Database database, Figures.Request request) throws SQLException {
    this.database = database;
    this.request = request;
    this.selection = request.selection();
    this.search = new Search(database, selection.filters());
    this.minutes = Minutes.of(selection);
  }

  static Figures read(Database database, Figures.Request request) throws SQLException {
    return new Summaries(database, request).figures();
  }

  private Figures figures() throws SQLException {
    minutes.forEachTotal(database, this::addTotal);
    if (selection.needsDetails()) {
      readRows();
    } else {
      for (Minutes.Span end : minutes.raggedEnds()) {
        search
            .within(end.startMicros(), end.endMicros())
            .forEach(
                "series, time, weight",
                database,
                row -> add(row.getLong(1), row.getLong(2), row.getLong(3)));
      }
      if (request.digested()) {
        Digests.collect(
            database, search, selection.startMicros(), selection.endMicros(), series -> digest);
      }
    }
    List<Figures.Curve> curves = new ArrayList<>();
    countsBySeries.forEach(
        (series, counts) -> curves.add(new Figures.Curve(search.series(series), counts)));
    String encoded =
        request.digested()
            ? Base64.getEncoder().encodeToString(digest.toBytes(VALUES_IN_ANSWER))
            : "";
    return new Figures(curves, encoded, sampled, estimated);
  }

  private void addTotal(long minute, long series, long count, long kept) {
    boolean exact = !selection.needsDetails();
    if (search.wants(series)) {
      exact &= minutes.isWhole(minute);
      sampled |= kept < count;
      estimated |= kept < count && !exact;
    } else {
      // Allowed requests have no rows, so they count for every minute that the range touches.
      exact &= search.series(series).type() == EventType.ALLOWED;
    }
    if (exact) {
      add(series, Math.max(minute, selection.startMicros()), count);
    }
  }

  private void readRows() throws SQLException {
    Sql rows = search.within(selection.startMicros(), selection.endMicros());
    long stride = 1 + rows.countUpTo(Long.MAX_VALUE, database) / MAX_ROWS_READ;
    if (stride > 1) {
      sampled = true;
      estimated = true;
      // Hashed, since every n-th row could be in step with the traffic.
      rows = rows.then("AND (number * 40503 % 1000003) % ? = 0", stride);
    }
    rows.forEach(
        Digests.COLUMNS + ", time",
        database,
        row -> {
          add(row.getLong(1), row.getLong(7), row.getLong(2) * stride);
          Digests.addRow(row, search, stride, digest);
        });
  }

  private void add(long series, long timeMicros, long count) {
    countsBySeries
        .computeIfAbsent(series, absent -> new HashMap<>())
        .merge(request.bucketOf(timeMicros), count, Long::sum);
  }
}
