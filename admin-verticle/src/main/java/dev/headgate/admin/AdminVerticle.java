package dev.headgate.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.nio.file.Path;
import java.util.Optional;

/** Turns {@code --policy}, {@code --limit} or the lack of both into revisions. */
final class AdminVerticle extends VerticleBase {
  private final Node node;
  private final Deployer deployer;

  AdminVerticle(Node node) {
    this.node = node;
    this.deployer = new Deployer(node);
  }

  @Override
  public Future<?> start() {
    return firstPolicy().onSuccess(done -> node.adminListener().mount(AdminApi.router(node)));
  }

  private Future<?> firstPolicy() {
    Optional<Path> file = node.settings().get(Settings.POLICY);
    if (file.isPresent()) {
      return new PolicyFile(file.get(), deployer).deployAndWatch(vertx);
    }
    Optional<JsonNode> limit = node.settings().get(Settings.LIMIT);
    if (limit.isPresent()) {
      return deployer.deploy(limit.get(), "settings", "from --limit");
    }
    return node.policies().current().isPresent()
        ? Future.succeededFuture()
        : deployer.deploy(
            JsonNodeFactory.instance.objectNode(), "settings", "empty, so nothing is limited");
  }
}
