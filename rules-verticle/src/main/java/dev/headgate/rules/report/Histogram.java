package dev.headgate.rules.report;

import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/** Durations in fixed buckets. Any thread adds to it, without a lock or an allocation. */
final class Histogram {
  private final long[] boundsMicros;
  private final LongAdder[] counts;
  private final LongAdder sumMicros = new LongAdder();

  Histogram(long... boundsMicros) {
    this.boundsMicros = boundsMicros;
    this.counts = new LongAdder[boundsMicros.length + 1];
    Arrays.setAll(counts, bucket -> new LongAdder());
  }

  void add(long micros) {
    int bucket = 0;
    while (bucket < boundsMicros.length && micros > boundsMicros[bucket]) {
      bucket++;
    }
    counts[bucket].increment();
    sumMicros.add(Math.max(0, micros));
  }

  HistogramSnapshot snapshot(String name, String help) {
    double[] bounds = new double[counts.length];
    Arrays.setAll(
        bounds, i -> i < boundsMicros.length ? boundsMicros[i] / 1e6 : Double.POSITIVE_INFINITY);
    long[] totals = Arrays.stream(counts).mapToLong(LongAdder::sum).toArray();
    return HistogramSnapshot.builder()
        .name(name)
        .help(help)
        .dataPoint(
            HistogramSnapshot.HistogramDataPointSnapshot.builder()
                .labels(Labels.EMPTY)
                .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, totals))
                .sum(sumMicros.sum() / 1e6)
                .build())
        .build();
  }
}
