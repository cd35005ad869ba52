package dev.headgate.limiter;

import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns the store. Event loops in this process charge it directly, since it is thread-safe. */
final class LimiterVerticle extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(LimiterVerticle.class);

  private final Node node;
  private final CounterStore store;

  LimiterVerticle(Node node) {
    this.node = node;
    this.store = new CounterStore(maxKeys(node));
  }

  @Override
  public Future<?> start() {
    Counters counters = store.at(node.clockMicros());
    node.services().provide(CounterSource.class, eventLoop -> counters);
    Sweeper sweeper = new Sweeper(vertx, store, node.clockMicros());
    // Not awaited: the first policy comes from a role that starts later.
    node.policies().follow(active -> sweeper.every(active.policy().global().sweepInterval()));
    return Future.succeededFuture();
  }

  private static long maxKeys(Node node) {
    long heapBytes = Runtime.getRuntime().maxMemory();
    long keys =
        node.settings()
            .get(Settings.MAX_KEYS)
            .map(Long::valueOf)
            .orElse(CounterStore.keysThatFit(heapBytes / 4));
    if (keys > CounterStore.keysThatFit(heapBytes)) {
      log.warn(
          "{} keys may not fit a heap of {} MB; lower --max-keys or raise -Xmx",
          keys,
          heapBytes >> 20);
    }
    return keys;
  }
}
