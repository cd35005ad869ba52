package dev.headgate.analytics;

import dev.headgate.cluster.events.StoredEvent;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The part of a query from its {@code FROM} on, with the values of its placeholders. */
final class Sql {
  private final String text;
  private final Object[] values;

  Sql(String text, Object... values) {
    this.text = text;
    this.values = values;
  }

  Sql then(String more, Object... moreValues) {
    return new Sql(
        text + " " + more,
        Stream.concat(Arrays.stream(values), Arrays.stream(moreValues)).toArray());
  }

  long countUpTo(long most, Database database) throws SQLException {
    return database.number(
        "SELECT count(*) FROM (SELECT 1 " + text + " LIMIT " + most + ")", values);
  }

  void forEach(String columns, Database database, Database.RowVisitor visitor) throws SQLException {
    database.forEach("SELECT " + columns + " " + text, visitor, values);
  }

  List<StoredEvent> events(Database database, String store, Search search) throws SQLException {
    return database.list("SELECT * " + text, row -> EventRows.read(row, store, search), values);
  }
}
