package dev.headgate.cluster.counting.store;

import dev.headgate.engine.counter.CounterStore;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frees expired counters, one slice of the store at a time, so that traffic on the same event loop
 * is served in between. It belongs to that loop, and its timers end with the verticle.
 */
final class Sweeper {
  private static final Logger log = LoggerFactory.getLogger(Sweeper.class);
  private static final long PAUSE_BETWEEN_SLICES_MILLIS = 1;

  private final Vertx vertx;
  private final CounterStore store;
  private final LongSupplier clockMicros;
  private Duration interval = Duration.ZERO;
  private long timer = -1;
  private boolean sweeping;
  private long evictionsReported;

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

  private void beginPass() {
    if (!sweeping) {
      sweeping = true;
      reportEvictions();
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

  private void reportEvictions() {
    long evictions = store.evictions();
    if (evictions > evictionsReported) {
      log.warn(
          "{} live counters were dropped for room; consider a higher --max-keys",
          evictions - evictionsReported);
      evictionsReported = evictions;
    }
  }
}
