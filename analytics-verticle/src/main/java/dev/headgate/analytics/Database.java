package dev.headgate.analytics;

import dev.headgate.engine.internal.heap.HeapShare;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.sqlite.Function;
import org.sqlite.ProgressHandler;
import org.sqlite.SQLiteConfig;

/** A connection to SQLite, less JDBC's ceremony. Values are always bound, never spliced in. */
final class Database implements AutoCloseable {
  private static final int STEPS_BETWEEN_CHECKS = 10_000;

  /** Native memory, for each of four connections. A small heap means a small machine. */
  private static final int CACHE_KILOBYTES = HeapShare.items(192, 1024, 8192);

  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  interface RowVisitor {
    void visit(ResultSet row) throws SQLException;
  }

  private final Connection connection;
  private final List<Predicate<String>> tests = new ArrayList<>();

  private Database(Connection connection) throws SQLException {
    this.connection = connection;
    Function.create(
        connection,
        "passes",
        new Function() {
          @Override
          protected void xFunc() throws SQLException {
            result(tests.get(value_int(0)).test(value_text(1)) ? 1 : 0);
          }
        });
  }

  static Database open(Path file) throws SQLException {
    NativeLibrary.load();
    SQLiteConfig config = new SQLiteConfig();
    // In WAL mode this survives the death of the process. A power cut may cost the last commits.
    config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
    config.setJournalSizeLimit(16 << 20);
    // Only a checkpoint waits, and not for long: the reader may be another program, such as a
    // backup.
    config.setBusyTimeout(1000);
    config.setCacheSize(-CACHE_KILOBYTES);
    config.setGetGeneratedKeys(false);
    return new Database(config.createConnection("jdbc:sqlite:" + file.toUri()));
  }

  <T> T inTransaction(Session.Work<T> work) throws SQLException {
    execute("BEGIN");
    try {
      T result = work.apply(this);
      execute("COMMIT");
      return result;
    } catch (SQLException | RuntimeException failure) {
      try {
        execute("ROLLBACK");
      } catch (SQLException alreadyRolledBack) {
        failure.addSuppressed(alreadyRolledBack);
      }
      throw failure;
    } finally {
      tests.clear();
    }
  }

  /** Gives the n for which SQL's {@code passes(n, text)} calls the test, in this transaction. */
  int register(Predicate<String> test) {
    tests.add(test);
    return tests.size() - 1;
  }

  void interruptWhen(BooleanSupplier overdue) throws SQLException {
    ProgressHandler.setHandler(
        connection,
        STEPS_BETWEEN_CHECKS,
        new ProgressHandler() {
          @Override
          protected int progress() {
            return overdue.getAsBoolean() ? 1 : 0;
          }
        });
  }

  /** Runs statements that take no values, each to its end. */
  void execute(String script) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(script);
    }
  }

  int update(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return bind(statement, values).executeUpdate();
    }
  }

  void updateEach(String sql, List<Object[]> rows) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (Object[] values : rows) {
        bind(statement, values).executeUpdate();
      }
    }
  }

  void forEach(String sql, RowVisitor visitor, Object... values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet rows = bind(statement, values).executeQuery()) {
      while (rows.next()) {
        visitor.visit(rows);
      }
    }
  }

  <T> List<T> list(String sql, RowReader<T> reader, Object... values) throws SQLException {
    List<T> list = new ArrayList<>();
    forEach(sql, row -> list.add(reader.read(row)), values);
    return list;
  }

  /** The first column of the first row; 0 if there is none, or it is NULL. */
  long number(String sql, Object... values) throws SQLException {
    return list(sql, row -> row.getLong(1), values).stream().findFirst().orElse(0L);
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private static PreparedStatement bind(PreparedStatement statement, Object[] values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}
