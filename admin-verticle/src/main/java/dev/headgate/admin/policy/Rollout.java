package dev.headgate.admin.policy;

import dev.headgate.admin.policy.Deployment.Reach;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.internal.sync.RevisionStamp;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.policy.Revision;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.util.List;
import java.util.stream.Stream;

/** Sends one revision to every live node, and hears whether each enforces it. */
final class Rollout {
  private static final long WAIT_MILLIS = 5_000;
  private static final long RETRY_MILLIS = 100;

  private final Node node;
  private final byte[] revision;
  private final String stamp;
  private final long deadlineNanos = System.nanoTime() + WAIT_MILLIS * 1_000_000;

  private Rollout(Node node, byte[] revision, RevisionStamp stamp) {
    this.node = node;
    this.revision = revision;
    this.stamp = stamp.toJson().encode();
  }

  /**
   * Never fails. A node that has not answered in time catches up by itself later.
   *
   * @param expected the members when the deploy began: one that has been dropped since may be
   *     frozen or cut off, and still be serving the old policy
   */
  static Future<List<Reach>> of(Node node, Revision revision, List<Member> expected) {
    return node.vertx()
        .executeBlocking(revision::toJson, false)
        .compose(json -> new Rollout(node, json, revision.stamp()).toAll(expected));
  }

  private Future<List<Reach>> toAll(List<Member> expected) {
    // Read before the members, so that a node that returns meanwhile is in one list or the other.
    List<String> missing = node.cluster().missing();
    List<Future<Reach>> answers =
        Stream.concat(expected.stream(), node.cluster().members().stream())
            .distinct()
            .map(this::to)
            .toList();
    return Future.all(answers)
        .map(all -> withMissing(answers.stream().map(Future::result).toList(), missing));
  }

  private List<Reach> withMissing(List<Reach> asked, List<String> missingBefore) {
    Stream<Reach> missing =
        Stream.concat(missingBefore.stream(), node.cluster().missing().stream())
            .distinct()
            .filter(name -> asked.stream().noneMatch(reach -> reach.name().equals(name)))
            .map(name -> new Reach(name, "it is missing, after a crash or a network split"));
    return Stream.concat(asked.stream(), missing).toList();
  }

  private Future<Reach> to(Member member) {
    if (!node.cluster().members().contains(member)) {
      return Future.succeededFuture(new Reach(member.name(), "it has left the cluster"));
    }
    long leftMillis = Math.max(1, (deadlineNanos - System.nanoTime()) / 1_000_000);
    return node.vertx()
        .eventBus()
        .request(
            member.address(Addresses.REVISIONS),
            revision,
            new DeliveryOptions().setSendTimeout(leftMillis).addHeader(RevisionStamp.HEADER, stamp))
        .map(new Reach(member.name(), null))
        .recover(failure -> afterFailure(member, failure));
  }

  private Future<Reach> afterFailure(Member member, Throwable failure) {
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
    return Future.succeededFuture(new Reach(member.name(), problem));
  }
}
