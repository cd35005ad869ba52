package dev.headgate.admin.policy;

import dev.headgate.admin.policy.Deployment.Reach;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.policy.Revision;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.util.List;
import java.util.Optional;

/** Sends one revision to every live node, and hears whether each enforces it. */
final class Rollout {
  private static final long WAIT_MILLIS = 5_000;
  private static final long RETRY_MILLIS = 100;

  private final Node node;
  private final byte[] revision;
  private final long deadlineNanos = System.nanoTime() + WAIT_MILLIS * 1_000_000;

  private Rollout(Node node, byte[] revision) {
    this.node = node;
    this.revision = revision;
  }

  /** Never fails. A node that has not answered in time catches up by itself later. */
  static Future<List<Reach>> of(Node node, Revision revision) {
    return node.vertx()
        .executeBlocking(revision::toJson, false)
        .compose(json -> new Rollout(node, json).toAll());
  }

  private Future<List<Reach>> toAll() {
    List<Future<Optional<Reach>>> answers =
        node.cluster().members().stream().map(this::to).toList();
    return Future.all(answers)
        .map(all -> answers.stream().flatMap(answer -> answer.result().stream()).toList());
  }

  /** Gives nothing for a node that has left meanwhile. */
  private Future<Optional<Reach>> to(Member member) {
    long leftMillis = Math.max(1, (deadlineNanos - System.nanoTime()) / 1_000_000);
    return node.vertx()
        .eventBus()
        .request(
            member.address(Addresses.REVISIONS),
            revision,
            new DeliveryOptions().setSendTimeout(leftMillis))
        .map(Optional.of(new Reach(member.name(), null)))
        .recover(failure -> afterFailure(member, failure));
  }

  private Future<Optional<Reach>> afterFailure(Member member, Throwable failure) {
    if (!node.cluster().members().contains(member)) {
      return Future.succeededFuture(Optional.empty());
    }
    boolean refused =
        failure instanceof ReplyException reply
            && reply.failureType() == ReplyFailure.RECIPIENT_FAILURE;
    if (!refused && deadlineNanos - System.nanoTime() > RETRY_MILLIS * 1_000_000) {
      return node.vertx().timer(RETRY_MILLIS).compose(due -> to(member));
    }
    String problem =
        refused
            ? String.valueOf(failure.getMessage())
            : "no answer within " + WAIT_MILLIS / 1000 + " s";
    return Future.succeededFuture(Optional.of(new Reach(member.name(), problem)));
  }
}
