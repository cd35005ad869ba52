package dev.headgate.admin;

import dev.headgate.admin.policy.Policies;
import dev.headgate.cluster.Node;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.ext.web.Router;

/** Keeps the policy, and serves the API. */
final class AdminVerticle extends VerticleBase {
  private final Node node;

  AdminVerticle(Node node) {
    this.node = node;
  }

  @Override
  public Future<?> start() {
    Policies policies = new Policies(node);
    CaddySync.of(node.settings()).ifPresent(policies::afterDeploy);
    Router router = AdminApi.router(node, policies);
    return policies.start().onSuccess(done -> node.adminListener().mount(router));
  }

  @Override
  public Future<?> stop() {
    node.adminListener().unmount();
    return Future.succeededFuture();
  }
}
