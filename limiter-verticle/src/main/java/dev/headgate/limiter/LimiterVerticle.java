package dev.headgate.limiter;

import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.counting.store.KeptStore;
import dev.headgate.engine.counter.Counters;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;

/** A lone node's limiter. Event loops charge its store directly, since that is thread-safe. */
final class LimiterVerticle extends VerticleBase {
  private final Node node;
  private final KeptStore kept;

  LimiterVerticle(Node node) {
    this.node = node;
    this.kept = KeptStore.ofLimiter(node);
  }

  @Override
  public Future<?> start() {
    Counters counters = kept.store().at(node.clockMicros());
    node.services().provide(CounterSource.class, eventLoop -> counters);
    return kept.start();
  }

  @Override
  public Future<?> stop() {
    return kept.save();
  }
}
