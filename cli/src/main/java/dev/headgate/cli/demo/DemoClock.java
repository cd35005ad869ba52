package dev.headgate.cli.demo;

import dev.headgate.cluster.NodeClock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** Starts in the past and can be wound forward to the present, which gives the charts a history. */
final class DemoClock implements LongSupplier {
  private final NodeClock present = new NodeClock();
  private final AtomicLong lagMicros;

  DemoClock(Duration lag) {
    this.lagMicros = new AtomicLong(TimeUnit.MICROSECONDS.convert(lag));
  }

  @Override
  public long getAsLong() {
    long lag = lagMicros.get();
    return present.getAsLong() - lag;
  }

  boolean isBehind() {
    return lagMicros.get() > 0;
  }

  /** Moves on to a time, but never back and never past the present. */
  void windTo(long micros) {
    lagMicros.accumulateAndGet(Math.max(0, present.getAsLong() - micros), Math::min);
  }
}
