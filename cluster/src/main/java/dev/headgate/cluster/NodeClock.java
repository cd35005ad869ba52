package dev.headgate.cluster;

import dev.headgate.engine.internal.time.OffsetClock;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Unix microseconds: wall time at the start, then monotonic, so a reset clock moves no limit. The
 * offset follows the system's clock when that is set.
 */
public final class NodeClock implements LongSupplier, OffsetClock {
  private static final Logger log = LoggerFactory.getLogger(NodeClock.class);
  private static final long CHECK_EVERY_MICROS = 10_000;

  /** Smaller differences are left to add up, since each step rewrites the stored state. */
  private static final long MIN_STEP_MICROS = 500_000;

  /** A thread that stood still between two readings cannot compare them. */
  private static final long MAX_READING_MICROS = 5_000;

  private record Offset(long micros, long checkedMicros) {}

  private final LongSupplier wallMicros;
  private final LongSupplier monotonicNanos;
  private final long startMicros;
  private final long startNanos;
  private volatile Offset offset;

  public NodeClock() {
    this(() -> ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()), System::nanoTime);
  }

  NodeClock(LongSupplier wallMicros, LongSupplier monotonicNanos) {
    this.wallMicros = wallMicros;
    this.monotonicNanos = monotonicNanos;
    this.startMicros = wallMicros.getAsLong();
    this.startNanos = monotonicNanos.getAsLong();
    this.offset = new Offset(0, startMicros);
  }

  @Override
  public long getAsLong() {
    return startMicros + (monotonicNanos.getAsLong() - startNanos) / 1_000;
  }

  @Override
  public long offsetMicros(long nowMicros) {
    Offset known = offset;
    return nowMicros - known.checkedMicros() < CHECK_EVERY_MICROS ? known.micros() : check();
  }

  private synchronized long check() {
    long before = getAsLong();
    long wall = wallMicros.getAsLong();
    long after = getAsLong();
    long known = offset.micros();
    if (after - before > MAX_READING_MICROS) {
      return known;
    }
    long stepMillis = Math.round((wall - after - known) / 1000.0);
    if (Math.abs(stepMillis) * 1000 < MIN_STEP_MICROS) {
      offset = new Offset(known, after);
    } else {
      offset = new Offset(known + stepMillis * 1000, after);
      log.info(
          "The system's clock was set {} by {} s. Times of day follow it; durations are unchanged",
          stepMillis > 0 ? "forward" : "back",
          BigDecimal.valueOf(Math.abs(stepMillis), 3));
    }
    return offset.micros();
  }
}
