package dev.headgate.cluster.counting;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.store.KeptStore;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.VertxLoop;
import dev.headgate.cluster.internal.counting.CountingClient;
import dev.headgate.cluster.internal.counting.LocalOwner;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.policy.Global.Distribution;
import dev.headgate.engine.policy.PolicyReader;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gives a clustered node its {@link CounterSource}, and hands in what the node has counted on the
 * owners' behalf. It starts after the limiter, and before the roles that charge.
 */
public final class CountingVerticle extends VerticleBase {
  private static final int KEYS_WITHOUT_TRAFFIC = 1_000;

  /** A node serves without owners rather than not at all. */
  private static final long MAX_START_SECONDS = 5;

  private static final long MAX_STOP_SECONDS = 2;

  private static final Distribution BEFORE_ANY_POLICY =
      PolicyReader.read(JsonNodeFactory.instance.objectNode()).global().distribution();

  private final Node node;
  private final @Nullable KeptStore localCounts;
  private final VertxLoop home;
  private final CountingClient client;
  private Cluster.Subscription members = () -> {};

  private final class Source implements CounterSource {
    @Override
    public Counters countersFor(Context eventLoop) {
      return client.countersFor(loopOf(eventLoop));
    }

    @Override
    public Counters operatorCountersFor(Context eventLoop) {
      return client.operatorCountersFor(loopOf(eventLoop));
    }

    private synchronized Loop loopOf(Context eventLoop) {
      Loop loop = eventLoop.get(this);
      if (loop == null) {
        loop = new VertxLoop(eventLoop, node.clockMicros());
        eventLoop.put(this, loop);
      }
      return loop;
    }
  }

  public CountingVerticle(Node node) {
    this.node = node;
    this.localCounts =
        node.cluster().self().has(RoleName.RULES) ? KeptStore.ofLocalCounts(node) : null;
    this.home = VertxLoop.ofTheBus(node.vertx(), ThreadingModel.EVENT_LOOP, node.clockMicros());
    this.client =
        new CountingClient(
            node.cluster().self(),
            home,
            VertxLoop.ofTheBus(node.vertx(), ThreadingModel.WORKER, node.clockMicros()),
            localCounts == null ? new CounterStore(KEYS_WITHOUT_TRAFFIC) : localCounts.store(),
            node.services().find(LocalOwner.class).orElse(null),
            this::terms,
            node.metrics());
  }

  @Override
  public Future<?> start() {
    node.services().provide(CounterSource.class, new Source());
    node.health().degradedWhile(client::isDegraded);
    return (localCounts == null ? Future.<Void>succeededFuture() : localCounts.start())
        .compose(loaded -> home.call(this::startClient));
  }

  @Override
  public Future<?> stop() {
    return home.call(
            () -> {
              members.cancel();
              return client
                  .handInEverything()
                  .timeout(MAX_STOP_SECONDS, TimeUnit.SECONDS)
                  .otherwiseEmpty();
            })
        .eventually(home::close)
        .eventually(
            () -> localCounts == null ? Future.<Void>succeededFuture() : localCounts.save());
  }

  private Future<?> startClient() {
    members = node.cluster().onChange(client::membersAre);
    return client
        .start()
        .compose(
            listening ->
                client.ready().timeout(MAX_START_SECONDS, TimeUnit.SECONDS).otherwiseEmpty());
  }

  private Distribution terms() {
    ActivePolicy active = node.policies().current().orElse(null);
    return active == null ? BEFORE_ANY_POLICY : active.policy().global().distribution();
  }
}
