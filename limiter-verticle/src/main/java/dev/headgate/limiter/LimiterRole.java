package dev.headgate.limiter;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import io.vertx.core.Future;

/** Holds the counters. */
public final class LimiterRole implements Role {

  @Override
  public RoleName name() {
    return RoleName.LIMITER;
  }

  @Override
  public Future<String> deploy(Node node) {
    return node.vertx()
        .deployVerticle(
            node.cluster().isClustered()
                ? new ClusteredLimiterVerticle(node)
                : new LimiterVerticle(node));
  }
}
