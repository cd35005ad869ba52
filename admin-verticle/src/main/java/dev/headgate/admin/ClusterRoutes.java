package dev.headgate.admin;

import dev.headgate.admin.http.Calls;
import dev.headgate.admin.http.Routes;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.membership.NodeStatus;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.List;

/** The nodes of the cluster, and how each is. */
final class ClusterRoutes implements Routes {
  private final Node node;

  ClusterRoutes(Node node) {
    this.node = node;
  }

  @Override
  public void mount(Router router) {
    router
        .get("/api/cluster")
        .handler(call -> Calls.answer(call, NodeStatus.ofAll(node).map(this::describe)));
  }

  private JsonObject describe(List<JsonObject> nodes) {
    return JsonObject.of(
        "cluster_id", node.cluster().identity().clusterId(),
        "clustered", node.cluster().isClustered(),
        "answered_by", node.cluster().self().name(),
        "nodes", new JsonArray(nodes),
        "missing", new JsonArray(node.cluster().missing()));
  }
}
