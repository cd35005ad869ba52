package dev.headgate.analytics;

import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.Times;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/**
 * A span of time, cut into its whole minutes, which {@code totals} has, and the ragged ends, for
 * which only rows can speak.
 */
record Minutes(long startMicros, long firstWhole, long endOfWhole, long endMicros) {
  interface TotalVisitor {
    void visit(long minuteMicros, long seriesId, long count, long kept);
  }

  record Span(long startMicros, long endMicros) {}

  static Minutes of(Selection selection) {
    long firstWhole =
        Math.min(Times.ceil(selection.startMicros(), Times.MINUTE), selection.endMicros());
    long endOfWhole = Math.max(Times.floor(selection.endMicros(), Times.MINUTE), firstWhole);
    return new Minutes(selection.startMicros(), firstWhole, endOfWhole, selection.endMicros());
  }

  List<Span> raggedEnds() {
    return Stream.of(new Span(startMicros, firstWhole), new Span(endOfWhole, endMicros))
        .filter(span -> span.startMicros() < span.endMicros())
        .toList();
  }

  boolean isWhole(long minuteMicros) {
    return minuteMicros >= firstWhole && minuteMicros < endOfWhole;
  }

  /** Visits the totals of every minute that the span touches. */
  void forEachTotal(Database database, TotalVisitor visitor) throws SQLException {
    database.forEach(
        "SELECT minute, series, count, kept FROM totals WHERE minute >= ? AND minute < ?",
        row -> visitor.visit(row.getLong(1), row.getLong(2), row.getLong(3), row.getLong(4)),
        Times.floor(startMicros, Times.MINUTE),
        endMicros);
  }
}
