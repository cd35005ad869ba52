package dev.headgate.rules.proxy;

import dev.headgate.rules.internal.admission.Admission;
import io.vertx.core.Vertx;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Makes room on one event loop while the node is nearly full, so that clients who do nothing cannot
 * keep out those who come. Each second it closes some that are idle or stalled, the quietest first.
 */
final class QuietConnections {
  private static final long TICK_MILLIS = 1000;
  private static final int IDLE_TICKS = 2;

  /** A reader at 8 KB/s may show progress only every 10 s or so. */
  private static final int STALLED_TICKS = 15;

  private static final int CLOSE_ONE_IN = 16;

  private final Vertx vertx;
  private final Admission admission;
  private final Set<ClientConnection> open = new HashSet<>();
  private boolean ticking;

  QuietConnections(Vertx vertx, Admission admission) {
    this.vertx = vertx;
    this.admission = admission;
  }

  void watch(ClientConnection connection) {
    open.add(connection);
    connection.onClosed(() -> open.remove(connection));
    if (!ticking) {
      ticking = true;
      vertx.setPeriodic(TICK_MILLIS, this::tick);
    }
  }

  private void tick(long timer) {
    if (open.isEmpty()) {
      ticking = false;
      vertx.cancelTimer(timer);
    } else if (admission.isNearlyFull()) {
      closeQuietest(System.nanoTime());
    }
  }

  void closeQuietest(long nowNanos) {
    List<ClientConnection> quietest =
        open.stream()
            .filter(connection -> hasHadItsTime(connection, nowNanos))
            .sorted(Comparator.comparingLong(connection -> connection.activeAtNanos() - nowNanos))
            .limit(1 + open.size() / CLOSE_ONE_IN)
            .toList();
    for (ClientConnection connection : quietest) {
      if (connection.isIdle()) {
        connection.close();
      } else {
        admission.countStalled();
        connection.evict();
      }
    }
  }

  private static boolean hasHadItsTime(ClientConnection connection, long nowNanos) {
    long ticks = (nowNanos - connection.activeAtNanos()) / 1_000_000 / TICK_MILLIS;
    return connection.isIdle()
        ? ticks >= IDLE_TICKS
        : ticks >= STALLED_TICKS && connection.waitsForClient();
  }
}
