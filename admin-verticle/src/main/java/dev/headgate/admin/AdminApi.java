package dev.headgate.admin;

import dev.headgate.admin.bans.BanRoutes;
import dev.headgate.admin.http.ApiRouter;
import dev.headgate.admin.http.Routes;
import dev.headgate.cluster.Node;
import io.vertx.ext.web.Router;
import java.util.ArrayList;
import java.util.List;

/** The groups of routes that make up the admin API. */
final class AdminApi {
  private AdminApi() {}

  static Router router(Node node) {
    List<Routes> groups = new ArrayList<>();
    groups.add(new ClusterRoutes(node));
    groups.add(new BanRoutes(node));
    return ApiRouter.of(node.vertx(), node.adminListener().gate(), groups);
  }
}
