package dev.headgate.admin.store;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.internal.sync.RevisionStamp;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.SharedMap;
import dev.headgate.cluster.policy.PolicyContent;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** What the admins of a cluster share: one state, and the contents of its revisions. It blocks. */
final class Peers {
  private static final String STATE = "state";
  private static final String CONTENT = "content/";
  private static final long MAP_SECONDS = 10;
  private static final long FETCH_MILLIS = 3_000;
  private static final long COUNT_MILLIS = 1_000;

  private final Node node;
  private final SharedMap map;

  Peers(Node node) {
    this.node = node;
    this.map = node.cluster().map("policy");
  }

  /** Lets the other admins fetch what this one has on its disk. */
  static Future<Void> serve(Node node, Contents contents) {
    return node.vertx()
        .eventBus()
        .<String>consumer(
            node.cluster().self().address(Addresses.POLICY_CONTENT),
            asked ->
                node.vertx()
                    .executeBlocking(
                        () ->
                            Optional.of(asked.body()).filter(Contents::isHash).isEmpty()
                                ? null
                                : contents.read(asked.body()).map(Contents::encode).orElse(null),
                        false)
                    .onComplete(found -> asked.reply(found.result())))
        .completion();
  }

  byte @Nullable [] state() {
    return waitFor(map.get(STATE)).orElse(null);
  }

  boolean replaceState(byte @Nullable [] expected, byte[] next) {
    return waitFor(map.compareAndSet(STATE, expected, next));
  }

  /** Comes before the state that names it, so that it outlives an admin that dies just after. */
  void offer(PolicyContent content) {
    if (node.cluster().isClustered()) {
      waitFor(map.put(CONTENT + content.hash(), Contents.encode(content)));
    }
  }

  /** The map is memory, so it holds only what is deployed. */
  void withdrawAllBut(String hash) {
    map.keys()
        .onSuccess(
            keys ->
                keys.stream()
                    .filter(key -> key.startsWith(CONTENT) && !key.equals(CONTENT + hash))
                    .forEach(map::remove));
  }

  Optional<PolicyContent> offered(String hash) {
    return waitFor(map.get(CONTENT + hash)).flatMap(bytes -> sound(bytes, hash));
  }

  /**
   * The size of the side that makes a revision. The member list would overstate it in the first 5 s
   * of a split, and again just after one, while the other side's nodes still have their own policy.
   */
  int countOnTheSideOf(RevisionStamp next) {
    DeliveryOptions soon = new DeliveryOptions().setSendTimeout(COUNT_MILLIS);
    List<Future<Boolean>> answers =
        node.cluster().members().stream()
            .filter(member -> !member.equals(node.cluster().self()))
            .map(
                member ->
                    node.vertx()
                        .eventBus()
                        .<@Nullable JsonObject>request(
                            member.address(Addresses.REVISION_STAMP), null, soon)
                        .map(
                            reply ->
                                reply.body() == null
                                    || RevisionStamp.fromJson(reply.body()).precedes(next))
                        .otherwise(false))
            .toList();
    waitFor(Future.join(answers));
    return 1 + (int) answers.stream().filter(Future::result).count();
  }

  List<Member> otherAdmins() {
    return node.cluster().membersWith(RoleName.ADMIN).stream()
        .filter(admin -> !admin.equals(node.cluster().self()))
        .toList();
  }

  /** Throws if the admin does not answer. */
  Optional<PolicyContent> fetch(Member admin, String hash) {
    DeliveryOptions soon = new DeliveryOptions().setSendTimeout(FETCH_MILLIS);
    Message<byte[]> answer =
        waitFor(
            node.vertx().eventBus().request(admin.address(Addresses.POLICY_CONTENT), hash, soon));
    return Optional.ofNullable(answer.body()).flatMap(bytes -> sound(bytes, hash));
  }

  private static Optional<PolicyContent> sound(byte[] bytes, String hash) {
    try {
      return Optional.of(Contents.decode(bytes, hash));
    } catch (IOException unusable) {
      return Optional.empty();
    }
  }

  private static <T> T waitFor(Future<T> answer) {
    try {
      return answer.toCompletionStage().toCompletableFuture().get(MAP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw StoreFailure.unreachable(e);
    } catch (ExecutionException | TimeoutException e) {
      throw StoreFailure.unreachable(e);
    }
  }
}
