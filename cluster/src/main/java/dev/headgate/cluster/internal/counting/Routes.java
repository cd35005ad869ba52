package dev.headgate.cluster.internal.counting;

import dev.headgate.engine.counter.Partitions;
import java.util.Arrays;
import java.util.List;

/** Who serves each partition, as one node knew it at one time. Immutable. */
final class Routes {
  private final Route[] byPartition;
  private final long[] unservedSinceMicros;
  private final List<Route> limiters;
  private final boolean whole;
  private final int rulesNodes;

  private Routes(
      Route[] byPartition,
      long[] unservedSinceMicros,
      List<Route> limiters,
      int rulesNodesBefore,
      int rulesNodesNow) {
    this.byPartition = byPartition;
    this.unservedSinceMicros = unservedSinceMicros;
    this.limiters = limiters;
    this.whole = Arrays.stream(byPartition).allMatch(Route::isOwner);
    this.rulesNodes =
        Math.max(1, whole ? rulesNodesNow : Math.max(rulesNodesBefore, rulesNodesNow));
  }

  static Routes unknown(long nowMicros) {
    Route[] pending = new Route[Partitions.COUNT];
    long[] since = new long[Partitions.COUNT];
    Arrays.fill(pending, Route.PENDING);
    Arrays.fill(since, nowMicros);
    return new Routes(pending, since, List.of(), 1, 1);
  }

  /** The routes that follow these; the same object if nothing has changed. */
  Routes next(Route[] owners, List<Route> listed, int rulesNodesNow, long nowMicros) {
    long[] since = new long[Partitions.COUNT];
    Arrays.setAll(since, p -> byPartition[p].isOwner() ? nowMicros : unservedSinceMicros[p]);
    Routes next = new Routes(owners, since, listed, rulesNodes, rulesNodesNow);
    boolean same =
        Arrays.equals(owners, byPartition)
            && listed.equals(limiters)
            && next.rulesNodes == rulesNodes;
    return same ? this : next;
  }

  Route of(long key) {
    return byPartition[Partitions.of(key)];
  }

  /** When the key's partition last had an owner that answered; only for one that has none now. */
  long unservedSinceMicros(long key) {
    return unservedSinceMicros[Partitions.of(key)];
  }

  /** Every limiter in the cluster, whether or not it answers. */
  List<Route> limiters() {
    return limiters;
  }

  /** Whether every partition has an owner that answers. */
  boolean isWhole() {
    return whole;
  }

  long unserved() {
    return Arrays.stream(byPartition).filter(route -> !route.isOwner()).count();
  }

  /** The number of rules nodes; during a fault, no fewer than before it. */
  int rulesNodes() {
    return rulesNodes;
  }
}
