package dev.headgate.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.cluster.policy.Revision;
import io.vertx.core.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Numbers valid policies and announces them, one at a time. The numbers start anew at a restart.
 */
final class Deployer {
  private static final Logger log = LoggerFactory.getLogger(Deployer.class);

  private final Node node;
  private Future<Revision> latest = Future.succeededFuture();

  Deployer(Node node) {
    this.node = node;
  }

  /** Gives the revision once it is enforced: a new one, or the current one if nothing changed. */
  synchronized Future<Revision> deploy(JsonNode policy, String author, String note) {
    latest =
        latest
            .transform(
                earlier -> node.vertx().executeBlocking(() -> next(policy, author, note), false))
            .compose(this::announce);
    return latest;
  }

  private Revision next(JsonNode policy, String author, String note) {
    Revision current = node.policies().current().map(ActivePolicy::revision).orElse(null);
    long number = current == null ? 1 : current.number() + 1;
    Revision next = Revision.of(number, node.now(), author, note, policy);
    return current != null && current.contentHash().equals(next.contentHash()) ? current : next;
  }

  private Future<Revision> announce(Revision revision) {
    return node.policies()
        .announce(revision)
        .map(revision)
        .onSuccess(
            done -> log.info("Policy revision {} is in force ({})", done.number(), done.note()));
  }
}
