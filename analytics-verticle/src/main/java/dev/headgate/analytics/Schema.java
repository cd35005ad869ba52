package dev.headgate.analytics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.StartupException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;

/** Makes a store's file, or checks the one that is there. */
final class Schema {
  static final String FILE = "events.db";
  static final int VERSION = 1;

  /** The store, its log and the log's index. */
  static final int FILES_TO_OPEN = 3;

  static final int BYTES_TO_OPEN = 64 << 10;

  private static final int VERSION_OFFSET = 60;
  private static final Logger log = LoggerFactory.getLogger(Schema.class);

  private Schema() {}

  /** Gives the store's id. A damaged file is set aside, since it must not keep a proxy down. */
  static String prepare(Path file) throws SQLException, IOException {
    try {
      return idOf(file);
    } catch (SQLException e) {
      if (!isDamage(e)) {
        requireKnown(versionInHeader(file), file);
        throw e;
      }
      setAside(file);
      return idOf(file);
    }
  }

  static boolean isDamage(Throwable failure) {
    return failure instanceof SQLException sql
        && (sql.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code
            || sql.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code);
  }

  static void setAside(Path file) throws IOException {
    for (String suffix : List.of("", "-wal", "-shm")) {
      Path part = Path.of(file + suffix);
      Path aside = Path.of(file + ".damaged" + suffix);
      // The log of an earlier damaged file must not be taken for this one's.
      Files.deleteIfExists(aside);
      if (Files.exists(part)) {
        Files.move(part, aside);
      }
    }
    log.warn("{} is damaged. It is now {}.damaged, and events start afresh", file, file);
  }

  private static String idOf(Path file) throws SQLException, IOException {
    try (Database database = Database.open(file)) {
      long version = database.number("PRAGMA user_version");
      requireKnown(version, file);
      if (version == 0) {
        create(database);
      }
      // A backup made with VACUUM INTO has lost this mode, without which searches hold writes up.
      database.execute("PRAGMA journal_mode = WAL");
      return database.list("SELECT id FROM store", row -> row.getString(1)).get(0);
    }
  }

  private static void requireKnown(long version, Path file) {
    if (version > VERSION) {
      throw new StartupException(
          "%s was written by a newer Headgate (schema %d, and this one knows %d); upgrade, or move the file away"
              .formatted(file, version, VERSION));
    }
  }

  /** On a full disk SQLite cannot even read, as it needs space for its log's index. */
  private static int versionInHeader(Path file) {
    try (DataInputStream in = new DataInputStream(Files.newInputStream(file))) {
      String magic = new String(in.readNBytes(VERSION_OFFSET), UTF_8);
      return magic.startsWith("SQLite format 3") ? in.readInt() : 0;
    } catch (IOException absentOrEmpty) {
      return 0;
    }
  }

  private static void create(Database database) throws SQLException, IOException {
    String tables;
    try (InputStream script = requireNonNull(Schema.class.getResourceAsStream("schema.sql"))) {
      tables = new String(script.readAllBytes(), UTF_8);
    }
    database.execute("PRAGMA auto_vacuum = INCREMENTAL");
    database.inTransaction(
        same -> {
          same.execute(tables + "PRAGMA user_version = " + VERSION);
          return same.update(
              "INSERT INTO store VALUES (?)", UUID.randomUUID().toString().substring(0, 8));
        });
  }
}
