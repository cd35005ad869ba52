package dev.headgate.cluster;

import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.grid.Endpoint;
import dev.headgate.cluster.membership.grid.Grid;
import dev.headgate.cluster.secret.ClusterSecret;
import dev.headgate.cluster.settings.HostPort;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** Puts a program of your own on a cluster's event bus. */
public final class ClusterBus {
  private ClusterBus() {}

  /**
   * Joins as a member that has no role and holds no data. Closing the result leaves the cluster.
   * Nodes connect back, to two free ports on the address that faces them. This blocks.
   *
   * @param nodes as for {@code --join}: {@code 10.0.0.1:5701,10.0.0.2:5701}
   * @throws StartupException if no node answers, or the secret is wrong
   */
  public static Vertx join(String nodes, String secret) {
    List<HostPort> seeds = parse(nodes);
    return join(seeds, secret, Endpoint.facing(seeds));
  }

  /** Likewise, for a program behind a firewall: it listens at {@code bind} and on its bus port. */
  public static Vertx join(String nodes, String secret, HostPort bind, int busPort) {
    return join(
        parse(nodes), secret, Endpoint.resolve(bind, Optional.empty(), Optional.of(busPort)));
  }

  private static Vertx join(List<HostPort> seeds, String secret, Endpoint endpoint) {
    Member self = new Member(UUID.randomUUID().toString(), "program", Set.of(), Member.PROTOCOL);
    Grid grid = Grid.join(self, endpoint, seeds, new ClusterSecret(secret));
    try {
      if (!grid.hasNodes()) {
        throw new StartupException("no node answers at any of " + seeds);
      }
      return grid.owningVertx().await();
    } catch (RuntimeException e) {
      grid.close();
      throw e;
    }
  }

  private static List<HostPort> parse(String nodes) {
    try {
      return HostPort.parsePeers(nodes);
    } catch (IllegalArgumentException e) {
      throw new StartupException(String.valueOf(e.getMessage()), e);
    }
  }
}
