package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.files.NodeIdentity;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.grid.Greeting.Phase;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns Hazelcast's member list into the cluster's. Each node greets every other over the bus, and
 * lists those that have shown the same identity. So a listed node has proved the secret by TLS, and
 * the connection to it is open before a request needs it. A greeting is repeated each second until
 * a listed node has answered it, and then seldom: it is Hazelcast that detects failures.
 *
 * <p>Only the oldest node judges between identities, so two can never swap theirs. Whoever differs
 * from the judge adopts its identity, by starting over if already running. A judge that meets a
 * better one stops judging and starts over itself, and the next oldest decides the same.
 */
final class RollCall extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(RollCall.class);
  private static final long ROUND_MILLIS = 1_000;
  private static final long REFRESH_MILLIS = 30_000;
  private static final long ANSWER_MILLIS = 3_000;
  private static final long JOIN_SECONDS = 60;
  private static final String MISSING = "missing";
  private static final int MISSES_WORTH_A_WARNING = 5;

  private final Grid grid;
  private final Member self;
  private final Lineage lineage;
  private final Roster roster;
  private final MissingNodes missing;
  private final Map<String, Greeting> heard = new HashMap<>();
  private final Map<String, Integer> misses = new HashMap<>();

  /** The last greeting of this node's that each other has answered. */
  private final Map<String, Greeting> delivered = new HashMap<>();

  private final Set<String> awaited = new HashSet<>();
  private final Promise<NodeIdentity> verdict = Promise.promise();
  private final Promise<String> startOver = Promise.promise();
  private Phase phase = Phase.JOINING;
  private int merges;

  RollCall(Grid grid, Lineage lineage, Roster roster, MissingNodes missing) {
    this.grid = grid;
    this.self = grid.self();
    this.lineage = lineage;
    this.roster = roster;
    this.missing = missing;
  }

  @Override
  public Future<?> start() {
    grid.onEvent(event -> context.runOnContext(now -> handle(event)));
    vertx.setPeriodic(ROUND_MILLIS, due -> round());
    vertx.setPeriodic(REFRESH_MILLIS, due -> delivered.clear());
    vertx.timer(JOIN_SECONDS, TimeUnit.SECONDS).onSuccess(due -> giveUpJoining());
    return vertx
        .eventBus()
        .consumer(self.address(Addresses.GREETINGS), this::answer)
        .completion()
        .onSuccess(listening -> round());
  }

  /** The identity that this node must have before it may {@link #enter} the running phase. */
  Future<NodeIdentity> verdict() {
    return verdict.future();
  }

  /** Succeeds, with the reason, if the node must stop and join again. */
  Future<String> startOver() {
    return startOver.future();
  }

  /** Ends once the others know of the new phase, or have failed to answer. */
  Future<Void> enter(Phase next) {
    Promise<Void> told = Promise.promise();
    context.runOnContext(
        now -> {
          phase = next;
          list();
          greetAll().onComplete(told);
        });
    return told.future();
  }

  private void handle(Grid.Event event) {
    delivered.clear();
    if (event == Grid.Event.STOPPED) {
      startOver.tryComplete("it has dropped out of the cluster");
    } else if (event == Grid.Event.MERGED) {
      merges++;
      list();
      greetAll().onComplete(done -> roster.healed());
    } else {
      round();
    }
  }

  private void round() {
    list();
    if (phase == Phase.JOINING && isOldest(self.id())) {
      verdict.tryComplete(lineage.identity());
    }
    Greeting own = own();
    others().stream()
        .filter(card -> !awaited.contains(card.id()))
        .filter(
            card ->
                phase != Phase.RUNNING
                    || !isFellow(card.id())
                    || !own.equals(delivered.get(card.id())))
        .forEach(this::greet);
  }

  private Future<Void> greetAll() {
    return Future.join(others().stream().map(this::greet).toList())
        .<Void>mapEmpty()
        .otherwiseEmpty();
  }

  private Future<?> greet(Card card) {
    Greeting own = own();
    awaited.add(card.id());
    return vertx
        .eventBus()
        .<JsonObject>request(
            card.member().address(Addresses.GREETINGS),
            own.toJson(),
            new DeliveryOptions().setSendTimeout(ANSWER_MILLIS))
        .andThen(done -> awaited.remove(card.id()))
        .onSuccess(
            reply -> {
              delivered.put(card.id(), own);
              hearReply(reply.body());
            })
        .onFailure(failure -> missed(card));
  }

  private void answer(Message<JsonObject> message) {
    Greeting other = Greeting.fromJson(message.body());
    if (isJudge() && own().yieldsTo(other, Instant.now())) {
      startOver.tryComplete("a node has joined whose cluster came before this one");
    }
    note(other);
    JsonObject reply = own().toJson();
    // A newcomer has not seen who dropped out before it came.
    message.reply(other.phase() == Phase.JOINING ? reply.put(MISSING, missing.toJson()) : reply);
    if (phase == Phase.JOINING && other.judge()) {
      round();
    }
  }

  /** Only a reply is a verdict: by then the judge has weighed this node's side. */
  private void hearReply(JsonObject reply) {
    Greeting other = Greeting.fromJson(reply);
    misses.remove(other.memberId());
    note(other);
    if (!other.judge() || !isOldest(other.memberId())) {
      return;
    }
    if (phase == Phase.JOINING) {
      missing.addAll(reply.getJsonObject(MISSING, new JsonObject()));
      verdict.tryComplete(other.identity());
    } else if (!other.identity().isSameCluster(lineage.identity())) {
      startOver.tryComplete("it has met cluster " + other.identity().clusterId());
    }
  }

  private void note(Greeting other) {
    Greeting before = heard.get(other.memberId());
    if (before != null
        && (before.phase().compareTo(other.phase()) > 0 || before.merges() > other.merges())) {
      return; // A greeting and a reply have overtaken each other.
    }
    heard.put(other.memberId(), other);
    list();
    if (isFellow(other.memberId()) && other.merges() > (before == null ? 0 : before.merges())) {
      roster.healed();
    }
  }

  private void list() {
    List<Card> nodes = grid.nodes();
    List<String> ids = nodes.stream().map(Card::id).toList();
    if (phase == Phase.RUNNING) {
      List<Member> next =
          nodes.stream()
              .map(Card::member)
              .filter(member -> member.equals(self) || isFellow(member.id()))
              .toList();
      // In this order, a node is at every moment a member, missing, or both.
      roster.members().stream()
          .filter(member -> !next.contains(member) && isFellow(member.id()))
          .forEach(member -> missing.vanished(member.name()));
      roster.update(next);
      missing.present(next.stream().map(Member::name).toList());
    }
    heard.keySet().retainAll(ids);
    misses.keySet().retainAll(ids);
    delivered.keySet().retainAll(ids);
  }

  private void missed(Card card) {
    if (misses.merge(card.id(), 1, Integer::sum) == MISSES_WORTH_A_WARNING
        && !heard.containsKey(card.id())) {
      log.warn(
          "Node {} has joined, but its bus at {} does not answer",
          card.member().name(),
          card.bus());
    }
  }

  private void giveUpJoining() {
    if (!verdict.future().isComplete()) {
      Card oldest = grid.nodes().get(0);
      verdict.fail(
          new StartupException(
              "the bus of node %s at %s does not answer; nodes must reach each other's --bus-port"
                  .formatted(oldest.member().name(), oldest.bus())));
    }
  }

  private Greeting own() {
    return new Greeting(self.id(), phase, lineage.identity(), lineage.past(), isJudge(), merges);
  }

  private boolean isJudge() {
    return phase == Phase.RUNNING && !startOver.future().isComplete() && isOldest(self.id());
  }

  private boolean isOldest(String id) {
    return grid.nodes().stream().limit(1).anyMatch(card -> card.id().equals(id));
  }

  private boolean isFellow(String id) {
    Greeting last = heard.get(id);
    return last != null
        && last.phase() == Phase.RUNNING
        && last.identity().isSameCluster(lineage.identity());
  }

  private List<Card> others() {
    return grid.nodes().stream().filter(card -> !card.id().equals(self.id())).toList();
  }
}
