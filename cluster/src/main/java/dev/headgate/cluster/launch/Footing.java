package dev.headgate.cluster.launch;

import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.membership.LoneCluster;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;

/** What a node's roles stand on: a Vert.x and a cluster. Opening and closing it block. */
interface Footing extends AutoCloseable {

  static Footing open(NodeSettings settings, Member self, Lineage lineage) {
    if (settings.isGiven(Settings.CLUSTER_BIND)) {
      return ClusteredFooting.open(settings, self, lineage);
    }
    Transports.Built built =
        Transports.buildVertx(
            settings, (builder, options) -> Future.succeededFuture(builder.with(options).build()));
    return new Lone(built, new LoneCluster(built.vertx(), lineage.identity(), self));
  }

  Transports.Built built();

  default Vertx vertx() {
    return built().vertx();
  }

  Cluster cluster();

  /** Succeeds, with the reason, if the node must stop and start again. */
  Future<String> startOver();

  @Override
  void close();

  record Lone(Transports.Built built, Cluster cluster) implements Footing {
    @Override
    public Future<String> startOver() {
      return Promise.<String>promise().future();
    }

    @Override
    public void close() {
      Steps.finish(vertx().close(), Steps.MARGIN);
    }
  }
}
