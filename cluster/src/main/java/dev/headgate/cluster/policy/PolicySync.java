package dev.headgate.cluster.policy;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps any node on the newest revision. An admin sends each one to every member; and since the bus
 * may lose a message, and the admin may be gone, members also ask each other what they have.
 */
public final class PolicySync extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(PolicySync.class);
  private static final long RECHECK_MILLIS = 2_000;
  private static final long FETCH_MILLIS = 10_000;
  private static final int REFUSED = 1;

  private final Node node;
  private final LastRevision disk;
  private Future<?> rechecking = Future.succeededFuture();
  private Cluster.@Nullable Subscription memberChanges;
  private String lastProblem = "";

  private PolicySync(Node node) {
    this.node = node;
    this.disk = new LastRevision(node.dataDirectory());
  }

  /** Succeeds once the node has the cluster's policy, else the one on its disk, if there is any. */
  public static Future<String> deploy(Node node) {
    return node.vertx().deployVerticle(new PolicySync(node));
  }

  @Override
  public Future<?> start() {
    Member self = node.cluster().self();
    EventBus bus = vertx.eventBus();
    return vertx
        .executeBlocking(disk::load, false)
        .compose(stored -> stored.map(this::enforce).orElse(Future.succeededFuture()))
        .compose(
            done ->
                Future.all(
                    bus.consumer(self.address(Addresses.REVISIONS), this::take).completion(),
                    bus.consumer(self.address(Addresses.REVISION_STAMP), this::tell).completion(),
                    bus.consumer(self.address(Addresses.REVISION_COPY), this::give).completion()))
        .compose(listening -> recheck())
        .onSuccess(
            done -> {
              vertx.setPeriodic(RECHECK_MILLIS, timer -> recheck());
              memberChanges = node.cluster().onChange(members -> recheck());
            });
  }

  @Override
  public Future<?> stop() {
    if (memberChanges != null) {
      memberChanges.cancel();
    }
    return keep();
  }

  private Future<Void> enforce(Revision revision) {
    return node.policies().announce(revision).onFailure(this::report).otherwiseEmpty();
  }

  private void take(Message<byte[]> message) {
    node.policies()
        .announce(message.body())
        .compose(enforced -> keep())
        .onSuccess(kept -> message.reply(null))
        .onFailure(failure -> message.fail(REFUSED, failure.getMessage()));
  }

  private void tell(Message<Void> asked) {
    asked.reply(
        current()
            .map(own -> JsonObject.of("revision", own.number(), "hash", own.contentHash()))
            .orElse(null));
  }

  private void give(Message<Void> asked) {
    vertx
        .executeBlocking(() -> current().orElseThrow().toJson(), false)
        .onSuccess(asked::reply)
        .onFailure(failure -> asked.fail(REFUSED, "no revision"));
  }

  private Future<?> recheck() {
    if (rechecking.isComplete()) {
      rechecking = catchUp().onFailure(this::report).transform(done -> keep());
    }
    return rechecking;
  }

  private Future<Void> catchUp() {
    List<Future<Member>> ahead =
        node.cluster().members().stream()
            .filter(member -> !member.equals(node.cluster().self()))
            .map(this::isAhead)
            .toList();
    if (ahead.isEmpty()) {
      return Future.succeededFuture();
    }
    return Future.any(ahead)
        .transform(
            any ->
                ahead.stream()
                    .filter(Future::succeeded)
                    .findFirst()
                    .map(member -> fetchFrom(member.result()))
                    .orElse(Future.succeededFuture()));
  }

  /** Fails unless the member has a newer revision than this node. */
  private Future<Member> isAhead(Member member) {
    return this.<JsonObject>ask(member, Addresses.REVISION_STAMP, RECHECK_MILLIS)
        .compose(
            stamp ->
                stamp != null && isNewer(stamp.getLong("revision"), stamp.getString("hash"))
                    ? Future.succeededFuture(member)
                    : Future.failedFuture("not ahead"));
  }

  private boolean isNewer(long number, String hash) {
    return current()
        .map(own -> Revision.supersedes(number, hash, own.number(), own.contentHash()))
        .orElse(true);
  }

  private Future<Void> fetchFrom(Member member) {
    return this.<byte[]>ask(member, Addresses.REVISION_COPY, FETCH_MILLIS)
        .compose(json -> node.policies().announce(json));
  }

  private <T> Future<T> ask(Member member, String address, long timeoutMillis) {
    return vertx
        .eventBus()
        .<T>request(
            member.address(address), null, new DeliveryOptions().setSendTimeout(timeoutMillis))
        .map(Message::body);
  }

  private Future<Void> keep() {
    return vertx.executeBlocking(
        () -> {
          current().ifPresent(disk::keep);
          return null;
        },
        false);
  }

  private Optional<Revision> current() {
    return node.policies().current().map(ActivePolicy::revision);
  }

  private void report(Throwable failure) {
    String problem = String.valueOf(failure.getMessage());
    if (!problem.equals(lastProblem)) {
      log.error("This node cannot take the newest policy: {}", problem);
    }
    lastProblem = problem;
  }
}
