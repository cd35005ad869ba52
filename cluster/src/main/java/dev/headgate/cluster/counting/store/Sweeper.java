package dev.headgate.cluster.counting.store;

import dev.headgate.engine.counter.CounterStore;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frees expired counters, one slice of the store at a time, so that traffic on the same event loop
 * is served in between, and logs what the store lost for lack of memory. It belongs to that loop,
 * and its timers end with the verticle.
 */
final class Sweeper {
  private static final Logger log = LoggerFactory.getLogger(Sweeper.class);
  private static final long PAUSE_BETWEEN_SLICES_MILLIS = 1;
  private static final long CHECK_MILLIS = 5_000;
  private static final int CHECKS_PER_WARNING = 12;

  private final Vertx vertx;
  private final CounterStore store;
  private final LongSupplier clockMicros;
  private Duration interval = Duration.ZERO;
  private long timer = -1;
  private boolean sweeping;
  private long evictionsReported;
  private long precisionLossesReported;
  private int quietChecks;

  Sweeper(Vertx vertx, CounterStore store, LongSupplier clockMicros) {
    this.vertx = vertx;
    this.store = store;
    this.clockMicros = clockMicros;
  }

  /** The same interval again keeps the timer, or frequent deploys would put sweeps off forever. */
  void every(Duration wanted) {
    if (!wanted.equals(interval)) {
      interval = wanted;
      vertx.cancelTimer(timer);
      timer = vertx.setPeriodic(Math.max(1, wanted.toMillis()), id -> beginPass());
    }
  }

  /** Has a timer of its own, since sweeps may be hours or milliseconds apart. */
  void startReporting() {
    vertx.setPeriodic(CHECK_MILLIS, id -> reportLosses());
  }

  private void beginPass() {
    if (!sweeping) {
      sweeping = true;
      sweepSlice();
    }
  }

  private void sweepSlice() {
    if (store.sweep(clockMicros.getAsLong())) {
      sweeping = false;
    } else {
      vertx.setTimer(PAUSE_BETWEEN_SLICES_MILLIS, id -> sweepSlice());
    }
  }

  /** Called every 5 s. After a warning it says nothing for a minute. */
  void reportLosses() {
    if (quietChecks > 0) {
      quietChecks--;
      return;
    }
    long evictions = store.evictions() - evictionsReported;
    long precisionLosses = store.precisionLosses() - precisionLossesReported;
    if (evictions > 0) {
      log.warn("{} live counters were dropped for room; consider a higher --max-keys", evictions);
    }
    if (precisionLosses > 0) {
      log.warn(
          "Sliding windows lost precision {} times for lack of memory, and may pass more than their"
              + " limit; raise --max-keys and the heap, or use token_bucket for rules with many keys",
          precisionLosses);
    }
    evictionsReported += evictions;
    precisionLossesReported += precisionLosses;
    quietChecks = evictions + precisionLosses > 0 ? CHECKS_PER_WARNING - 1 : 0;
  }
}
