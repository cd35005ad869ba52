package dev.headgate.cluster;

import io.vertx.core.Future;

/** One job of a node. A module lists its role in {@code META-INF/services}. */
public interface Role {

  RoleName name();

  /**
   * Deploys the role's verticles and gives the deployment's id once they serve. The node stops the
   * role by undeploying that id, so a verticle drains in its {@code stop}. A failure that the user
   * can mend is a {@link StartupException}.
   */
  Future<String> deploy(Node node);
}
