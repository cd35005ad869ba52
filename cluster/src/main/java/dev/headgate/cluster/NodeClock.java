package dev.headgate.cluster;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.LongSupplier;

/** Unix microseconds: wall time at the start, then monotonic, so a reset clock moves no limit. */
public final class NodeClock implements LongSupplier {
  private final long startMicros = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
  private final long startNanos = System.nanoTime();

  @Override
  public long getAsLong() {
    return startMicros + (System.nanoTime() - startNanos) / 1_000;
  }
}
