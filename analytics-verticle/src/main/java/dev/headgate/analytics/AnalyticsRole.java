package dev.headgate.analytics;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import io.vertx.core.Future;

/** Stores events, and answers questions about them. */
public final class AnalyticsRole implements Role {
  @Override
  public RoleName name() {
    return RoleName.ANALYTICS;
  }

  @Override
  public Future<String> deploy(Node node) {
    return node.vertx().deployVerticle(new AnalyticsVerticle(node));
  }
}
