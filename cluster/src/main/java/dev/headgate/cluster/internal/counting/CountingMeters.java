package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.metrics.Metrics;
import java.util.concurrent.atomic.LongAdder;

/** What a node's charges cost the cluster. */
final class CountingMeters {
  private final LongAdder batches = new LongAdder();
  private final LongAdder sets = new LongAdder();
  private final LongAdder remembered = new LongAdder();
  private final LongAdder fallbacks = new LongAdder();

  CountingMeters(Metrics metrics) {
    metrics.counter(
        "headgate_limiter_batches_total",
        "Messages with charges sent to other nodes",
        batches::sum);
    metrics.counter("headgate_limiter_calls_total", "Sets of charges in those messages", sets::sum);
    metrics.counter(
        "headgate_remembered_refusals_total",
        "Refusals repeated without asking the owner",
        remembered::sum);
    metrics.counter(
        "headgate_limiter_failures_total",
        "Sets of charges whose owner could not be asked",
        fallbacks::sum);
  }

  void sent(int calls) {
    batches.increment();
    sets.add(calls);
  }

  void remembered() {
    remembered.increment();
  }

  void fellBack() {
    fallbacks.increment();
  }
}
