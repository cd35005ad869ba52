package dev.headgate.analytics;

import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Times;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes a batch. Its number is noted in the same transaction, so it is counted once. */
final class Intake {
  private Intake() {}

  static List<StoredEvent> add(Database database, Batch batch, long nowMicros) throws SQLException {
    int advanced =
        database.update(
            "INSERT INTO senders VALUES (?, ?, ?) ON CONFLICT DO UPDATE"
                + " SET batch = excluded.batch, seen = excluded.seen WHERE batch < excluded.batch",
            batch.sender(),
            batch.number(),
            nowMicros);
    if (advanced == 0) {
      return List.of();
    }
    Catalogue catalogue = new Catalogue(database);
    List<Object[]> totals = new ArrayList<>();
    for (Batch.Total total : batch.totals()) {
      totals.add(
          new Object[] {total.minuteMicros(), catalogue.idOf(total.series()), total.count(), 0});
    }
    List<StoredEvent> added = new ArrayList<>();
    List<Object[]> rows = new ArrayList<>();
    Map<List<Long>, Long> keptByCell = new HashMap<>();
    long number = EventRows.lastNumber(database);
    for (Event event : batch.events()) {
      long series = catalogue.idOf(event.series());
      added.add(new StoredEvent(batch.store(), ++number, event));
      rows.add(EventRows.values(number, series, event));
      keptByCell.merge(
          List.of(Times.floor(event.timeMicros(), Times.MINUTE), series), 1L, Long::sum);
    }
    keptByCell.forEach(
        (cell, kept) -> totals.add(new Object[] {cell.get(0), cell.get(1), 0, kept}));
    database.updateEach(EventRows.INSERT, rows);
    database.updateEach(
        "INSERT INTO totals VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE"
            + " SET count = count + excluded.count, kept = kept + excluded.kept",
        totals);
    for (long minute : keptByCell.keySet().stream().map(cell -> cell.get(0)).distinct().toList()) {
      Digests.outdate(database, minute);
    }
    return added;
  }
}
