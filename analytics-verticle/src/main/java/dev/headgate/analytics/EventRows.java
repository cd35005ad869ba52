package dev.headgate.analytics;

import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.StoredEvent;
import java.sql.ResultSet;
import java.sql.SQLException;

/** An event as a row of {@code events}, whose columns are in this order. */
final class EventRows {
  static final String INSERT = "INSERT INTO events VALUES (?" + ", ?".repeat(15) + ")";

  private EventRows() {}

  static Object[] values(long number, long series, Event event) {
    return new Object[] {
      number,
      event.timeMicros(),
      series,
      event.weight(),
      event.client(),
      event.key(),
      event.service(),
      event.method(),
      event.uri(),
      event.path(),
      event.protocol(),
      event.status(),
      event.userAgent(),
      event.country(),
      event.node(),
      event.requestId()
    };
  }

  static StoredEvent read(ResultSet row, String store, Search search) throws SQLException {
    return new StoredEvent(
        store,
        row.getLong(1),
        new Event(
            row.getLong(2),
            search.series(row.getLong(3)),
            row.getLong(4),
            row.getString(5),
            row.getString(6),
            row.getString(7),
            row.getString(8),
            row.getString(9),
            row.getString(10),
            row.getString(11),
            row.getInt(12),
            row.getString(13),
            row.getString(14),
            row.getString(15),
            row.getString(16)));
  }

  /** The highest number ever used, also when its row is gone. */
  static long lastNumber(Database database) throws SQLException {
    return database.number("SELECT seq FROM sqlite_sequence WHERE name = 'events'");
  }
}
