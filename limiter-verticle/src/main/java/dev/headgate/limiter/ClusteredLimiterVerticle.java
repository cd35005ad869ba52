package dev.headgate.limiter;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.counting.store.KeptStore;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.bus.VertxLoop;
import dev.headgate.cluster.internal.counting.LocalOwner;
import dev.headgate.cluster.internal.net.BusLoop;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.limiter.internal.ClusterLimiter;
import dev.headgate.limiter.internal.ReportExchange;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs a {@link ClusterLimiter} on the node's bus, member list and data directory. */
final class ClusteredLimiterVerticle extends VerticleBase {
  private final Node node;
  private final KeptStore kept;
  private final VertxLoop home;
  private final VertxLoop worker;
  private final ClusterLimiter limiter;
  private final List<Cluster.Subscription> subscriptions = new CopyOnWriteArrayList<>();

  ClusteredLimiterVerticle(Node node) {
    this.node = node;
    this.kept = KeptStore.ofLimiter(node);
    this.home = VertxLoop.ofTheBus(node.vertx(), ThreadingModel.EVENT_LOOP, node.clockMicros());
    this.worker = VertxLoop.ofTheBus(node.vertx(), ThreadingModel.WORKER, node.clockMicros());
    Cluster cluster = node.cluster();
    this.limiter =
        new ClusterLimiter(
            cluster.self(),
            cluster::members,
            kept.store(),
            kept.changes(),
            cluster.identity().keyHasher(),
            new ClusterLimiter.Threads(home, worker, BusLoop.others(node.vertx())));
  }

  @Override
  public Future<?> start() {
    node.services().provide(Owner.class, limiter.owner());
    node.services().provide(LocalOwner.class, limiter.owner());
    node.metrics()
        .gauge(
            "headgate_partitions_owned",
            "Partitions of the counters that this limiter serves",
            limiter::ownedPartitions);
    return kept.start()
        .compose(loaded -> home.call(limiter::start))
        .compose(listening -> worker.call(this::startReports));
  }

  /** Charges are answered until all is handed over. What cannot be handed over is still saved. */
  @Override
  public Future<?> stop() {
    return worker
        .call(limiter.reports()::leave)
        .andThen(left -> subscriptions.forEach(Cluster.Subscription::cancel))
        .eventually(worker::close)
        .eventually(home::close)
        .eventually(kept::save);
  }

  private Future<?> startReports() {
    ReportExchange reports = limiter.reports();
    subscriptions.add(node.cluster().onChange(members -> reports.membersChanged()));
    subscriptions.add(node.cluster().onHeal(reports::healed));
    return reports.start(hasStandby -> kept.saveEagerly(!hasStandby));
  }
}
