package dev.headgate.cluster.internal.counting;

import dev.headgate.engine.counter.Partitions;
import java.util.Arrays;
import java.util.List;

/** Who serves each partition, as one node knew it at one time. Immutable. */
final class Routes {
  /**
   * One partition.
   *
   * @param unservedSinceMicros when it last had an owner that answered, if it has none now
   * @param lastOwner its owner, or else the one that it had
   * @param failoverMicros when it last went to a new owner without the old one's handing it over
   */
  private record Row(Route route, long unservedSinceMicros, Route lastOwner, long failoverMicros) {
    Row next(Route latest, List<Route> listed, long nowMicros) {
      if (latest == route) {
        return this;
      }
      long unserved = route.isOwner() ? nowMicros : unservedSinceMicros;
      if (!latest.isOwner() || latest == lastOwner) {
        return new Row(latest, unserved, lastOwner, failoverMicros);
      }
      boolean lost = lastOwner.isOwner() && (lastOwner.isSilent() || !listed.contains(lastOwner));
      return new Row(latest, unserved, latest, lost ? nowMicros : failoverMicros);
    }
  }

  private final Row[] rows;
  private final List<Route> limiters;
  private final int unserved;
  private final int rulesNodes;

  private Routes(Row[] rows, List<Route> limiters, int rulesNodesBefore, int rulesNodesNow) {
    this.rows = rows;
    this.limiters = limiters;
    this.unserved = (int) Arrays.stream(rows).filter(row -> !row.route().isOwner()).count();
    this.rulesNodes =
        Math.max(1, unserved == 0 ? rulesNodesNow : Math.max(rulesNodesBefore, rulesNodesNow));
  }

  static Routes unknown(long nowMicros) {
    Row[] rows = new Row[Partitions.COUNT];
    Arrays.fill(rows, new Row(Route.PENDING, nowMicros, Route.PENDING, Long.MIN_VALUE));
    return new Routes(rows, List.of(), 1, 1);
  }

  /** The routes that follow these; the same object if nothing has changed. */
  Routes next(Route[] owners, List<Route> listed, int rulesNodesNow, long nowMicros) {
    Row[] latest = new Row[Partitions.COUNT];
    Arrays.setAll(latest, partition -> rows[partition].next(owners[partition], listed, nowMicros));
    Routes next = new Routes(latest, listed, rulesNodes, rulesNodesNow);
    boolean same =
        Arrays.equals(latest, rows) && listed.equals(limiters) && next.rulesNodes == rulesNodes;
    return same ? this : next;
  }

  Route of(long key) {
    return rowOf(key).route();
  }

  Route ofPartition(int partition) {
    return rows[partition].route();
  }

  /** When the key's partition last had an owner that answered, which may be now. */
  long servedUntilMicros(long key, long nowMicros) {
    return of(key).isOwner() ? nowMicros : rowOf(key).unservedSinceMicros();
  }

  /** The member that owns the key, or last did, whether or not it answers. */
  String lastOwnerOf(long key) {
    return rowOf(key).lastOwner().memberId();
  }

  /** What was counted for the key before this time may not have reached its present owner. */
  long failoverMicros(long key) {
    return rowOf(key).failoverMicros();
  }

  /** Every limiter in the cluster, whether or not it answers. */
  List<Route> limiters() {
    return limiters;
  }

  /** Whether every partition has an owner that answers. */
  boolean isWhole() {
    return unserved == 0;
  }

  int unserved() {
    return unserved;
  }

  /** The number of rules nodes; during a fault, no fewer than before it. */
  int rulesNodes() {
    return rulesNodes;
  }

  private Row rowOf(long key) {
    return rows[Partitions.of(key)];
  }
}
