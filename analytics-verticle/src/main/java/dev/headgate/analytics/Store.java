package dev.headgate.analytics;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Page;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Tail;
import dev.headgate.cluster.events.Times;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The events of one analytics node, in SQLite.
 *
 * <p>{@code totals} has the exact count of each series and minute. {@code events} has the details,
 * each row with a weight. {@code digests} sums up the rows of each past minute and hour, so that a
 * long range is not read row by row. Writing, following and searching each have connections of
 * their own, so a slow search holds up neither reports nor streams.
 */
final class Store implements AutoCloseable {
  private static final int CONNECTIONS = 4;
  private static final Duration SEARCH_LIMIT = Duration.ofSeconds(20);

  private final String id;
  private final Path file;
  private final Retention retention;
  private final Session writer;
  private final Session follower;
  private final List<Session> searchers;
  private final WriteAheadLog log;
  private volatile long usedBytes;
  private long prunedMicros;

  private Store(String id, Path file, Retention retention, List<Database> connections)
      throws SQLException {
    this.id = id;
    this.file = file;
    this.retention = retention;
    this.writer = new Session(connections.get(0), "writer", null);
    this.follower = new Session(connections.get(1), "follower", SEARCH_LIMIT);
    this.searchers =
        List.of(
            new Session(connections.get(2), "searcher-1", SEARCH_LIMIT),
            new Session(connections.get(3), "searcher-2", SEARCH_LIMIT));
    this.log = new WriteAheadLog(file, writer, searchers);
  }

  /** This blocks. */
  static Store open(Path file, Retention retention) {
    try {
      return new Store(Schema.prepare(file), file, retention, connect(file));
    } catch (SQLException | IOException e) {
      throw new StartupException("cannot open the event store " + file + ": " + e.getMessage(), e);
    }
  }

  /** All or none, since a store that does not open is tried again and again. */
  private static List<Database> connect(Path file) throws SQLException {
    List<Database> connections = new ArrayList<>();
    try {
      while (connections.size() < CONNECTIONS) {
        connections.add(Database.open(file));
      }
      return connections;
    } catch (SQLException e) {
      for (Database opened : connections) {
        opened.close();
      }
      throw e;
    }
  }

  /** Closes this store, which has turned out to be damaged, and opens an empty one. This blocks. */
  Store startAfresh() throws IOException {
    close();
    Schema.setAside(file);
    return open(file, retention);
  }

  String id() {
    return id;
  }

  /** As of the last upkeep. */
  long usedBytes() {
    return usedBytes;
  }

  /** Gives the events that were new: none, if the batch has been here before. */
  CompletableFuture<List<StoredEvent>> add(Batch batch, long nowMicros) {
    return writer.run(database -> Intake.add(database, batch, nowMicros));
  }

  /** Succeeds if the store can be written. */
  CompletableFuture<Integer> tryWrite() {
    // SQLite skips a write that changes nothing, but not this one.
    return writer.run(database -> database.update("PRAGMA user_version = " + Schema.VERSION));
  }

  /** Takes one step of upkeep, and tells whether there may be more to do. */
  CompletableFuture<Boolean> keepUp(long nowMicros) {
    return log.trim().thenCompose(trimmed -> writer.run(database -> keepUp(database, nowMicros)));
  }

  CompletableFuture<Page> page(Page.Request request) {
    return searcher().run(database -> Pages.read(database, id, request));
  }

  CompletableFuture<Figures> figures(Figures.Request request) {
    return searcher().run(database -> Summaries.read(database, request));
  }

  CompletableFuture<Tail> tail(Tail.Request request) {
    return follower.run(database -> Tails.read(database, id, request));
  }

  /** Finishes the writes that have begun. This blocks. */
  @Override
  public void close() {
    searchers.forEach(Session::close);
    follower.close();
    writer.close();
  }

  private boolean keepUp(Database database, long nowMicros) throws SQLException {
    usedBytes = Retention.usedBytes(database);
    if (retention.step(database, nowMicros) || Digests.buildNext(database, nowMicros)) {
      return true;
    }
    // This reads all the totals, so it is done seldom.
    if (Math.abs(nowMicros - prunedMicros) >= Times.HOUR) {
      prunedMicros = nowMicros;
      Catalogue.prune(database);
    }
    return false;
  }

  private Session searcher() {
    return Collections.min(searchers, Comparator.comparingInt(Session::backlog));
  }
}
