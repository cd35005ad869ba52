package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.metrics.Metrics;
import java.util.concurrent.atomic.LongAdder;

/** The metrics of a node's counting. */
final class CountingMeters {
  private final LongAdder batches = new LongAdder();
  private final LongAdder sets = new LongAdder();
  private final LongAdder remembered = new LongAdder();
  private final LongAdder fallbacks = new LongAdder();

  CountingMeters(
      Metrics metrics, OwnerDiscovery discovery, SpentKeys spent, LocalFallback fallback) {
    metrics.gauge(
        "headgate_partitions_unserved",
        "Partitions with no owner that answers this node",
        () -> discovery.routes().unserved());
    metrics.gauge(
        "headgate_spent_keys",
        "Keys that this node knows to be over a limit, or lately reset",
        spent::size);
    metrics.counter(
        "headgate_spent_keys_dropped_total",
        "Spent keys that were forgotten for room",
        spent::dropped);
    metrics.counter(
        "headgate_fallback_counts_dropped_total",
        "Charges in a fault that their owner will never hear of, for lack of room",
        fallback::debtsDropped);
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
