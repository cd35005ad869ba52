package dev.headgate.admin;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import io.vertx.core.Future;

/** Decides which policy is in force. */
public final class AdminRole implements Role {

  @Override
  public RoleName name() {
    return RoleName.ADMIN;
  }

  @Override
  public Future<String> deploy(Node node) {
    return node.vertx().deployVerticle(new AdminVerticle(node));
  }
}
