package dev.headgate.cluster.launch;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.grid.Endpoint;
import dev.headgate.cluster.membership.grid.Grid;
import dev.headgate.cluster.membership.grid.GridCluster;
import dev.headgate.cluster.secret.ClusterSecret;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Settings;
import io.vertx.core.Future;
import java.util.List;

/** Hazelcast, then a Vert.x on it, then a place among the other nodes; and back in reverse. */
record ClusteredFooting(Grid grid, Transports.Built built, GridCluster cluster) implements Footing {

  static void requireSecrets(NodeSettings settings, Member self) {
    require(settings, Secret.CLUSTER_SECRET);
    if (self.has(RoleName.ADMIN)) {
      require(settings, Secret.ADMIN_TOKEN); // Each admin node would otherwise make up its own.
    }
  }

  static Footing open(NodeSettings settings, Member self, Lineage lineage) {
    ClusterSecret secret = new ClusterSecret(require(settings, Secret.CLUSTER_SECRET));
    Endpoint endpoint =
        Endpoint.resolve(
            settings.get(Settings.CLUSTER_BIND).orElseThrow(),
            settings.get(Settings.ADVERTISE),
            settings.get(Settings.BUS_PORT));
    Grid grid = Grid.join(self, endpoint, settings.get(Settings.JOIN).orElse(List.of()), secret);
    Transports.Built built = null;
    try {
      built = Transports.buildVertx(settings, grid::clusteredVertx);
      return new ClusteredFooting(grid, built, GridCluster.enter(built.vertx(), grid, lineage));
    } catch (RuntimeException e) {
      if (built != null) {
        Steps.finish(built.vertx().close(), Steps.MARGIN);
      }
      grid.close();
      throw e;
    }
  }

  @Override
  public Future<String> startOver() {
    return cluster.startOver();
  }

  @Override
  public void close() {
    Steps.finish(cluster.sayGoodbye(), Steps.MARGIN.multipliedBy(2));
    Steps.finish(vertx().close(), Steps.MARGIN);
    cluster.close();
    grid.close();
  }

  private static String require(NodeSettings settings, Secret secret) {
    return settings
        .secret(secret)
        .orElseThrow(
            () ->
                new StartupException(
                    "a cluster needs %1$s or %1$s_FILE, with one value for all its nodes"
                        .formatted(secret.variable())));
  }
}
