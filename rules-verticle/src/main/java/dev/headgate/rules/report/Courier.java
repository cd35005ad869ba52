package dev.headgate.rules.report;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Call;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries the outbox to one analytics node, this one if it can, a batch at a time.
 *
 * <p>Each batch is counted once. A batch without an answer may or may not have been stored, and
 * only the store that it was made out to can tell. So it waits for that store, while later ones may
 * go to another.
 */
final class Courier {
  private static final Logger log = LoggerFactory.getLogger(Courier.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(3);
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(2);
  private static final long RETRY_MILLIS = 250;
  private static final long SEARCH_MILLIS = 2000;
  private static final int MAX_UNANSWERED = 16;

  private record Target(Member member, String store) {}

  private final Node node;
  private final Outbox outbox;
  private final UnsentFile unsent;
  private final String sender = UUID.randomUUID().toString();
  private final Map<String, Batch> unansweredByStore = new LinkedHashMap<>();
  private final Promise<Void> emptied = Promise.promise();
  private long lastNumber;
  private @Nullable Target target;
  private int failures;
  private boolean busy;
  private boolean searching;
  private boolean stopping;
  private boolean stopped;

  Courier(Node node, Outbox outbox) {
    this.node = node;
    this.outbox = outbox;
    this.unsent = new UnsentFile(node.dataDirectory());
  }

  /** Takes up what the last run could not deliver. All methods are called on one context. */
  Future<?> start() {
    if (isPointless()) {
      return Future.succeededFuture();
    }
    node.vertx().setPeriodic(SEARCH_MILLIS, tick -> searchOtherStores());
    return node.vertx()
        .executeBlocking(unsent::read)
        .onSuccess(
            left -> {
              left.unanswered().forEach(batch -> unansweredByStore.put(batch.store(), batch));
              left.waiting().forEach(batch -> outbox.add(batch.totals(), batch.events()));
              proceed();
            });
  }

  void take(List<Batch.Total> totals, List<Event> events) {
    if (!isPointless()) {
      outbox.add(totals, events);
      proceed();
    }
  }

  /** Delivers what it can in a short time, and leaves the rest on disk. */
  Future<?> stop() {
    stopping = true;
    if (isPointless()) {
      return Future.succeededFuture();
    }
    proceed();
    return emptied
        .future()
        .timeout(TIME_TO_STOP.toMillis(), TimeUnit.MILLISECONDS)
        .transform(outcome -> saveTheRest());
  }

  /** A lone node without the analytics role will never meet one. */
  private boolean isPointless() {
    return !node.cluster().isClustered() && !node.cluster().self().has(RoleName.ANALYTICS);
  }

  private void proceed() {
    if (busy || stopped) {
      return;
    }
    List<Member> members = node.cluster().membersWith(RoleName.ANALYTICS);
    if (target != null && !members.contains(target.member())) {
      target = null;
    }
    boolean done =
        outbox.isEmpty()
            && (target == null
                ? unansweredByStore.isEmpty()
                : !unansweredByStore.containsKey(target.store()));
    if (stopping && (done || members.isEmpty())) {
      emptied.tryComplete();
    } else if (target == null) {
      waitFor(
          members.isEmpty()
              ? Future.failedFuture("no node has the analytics role")
              : greet(choose(members)).compose(this::sendTo));
    } else if (!done) {
      Batch batch =
          unansweredByStore.computeIfAbsent(
              target.store(), store -> outbox.nextBatch(sender, ++lastNumber, store));
      if (unansweredByStore.size() > MAX_UNANSWERED) {
        outbox.giveUp(
            requireNonNull(unansweredByStore.remove(unansweredByStore.keySet().iterator().next())));
      }
      waitFor(deliver(target.member(), batch).onSuccess(stored -> recovered()));
    }
  }

  private void waitFor(Future<?> step) {
    busy = true;
    step.onComplete(
        outcome -> {
          if (outcome.succeeded()) {
            resume();
            return;
          }
          target = null;
          // A node that has only just joined or left fails a call or two, which is no news.
          if (++failures == 10) {
            log.warn("Holding events back: {}", outcome.cause().getMessage());
          }
          node.vertx().setTimer(RETRY_MILLIS, fired -> resume());
        });
  }

  private void resume() {
    busy = false;
    proceed();
  }

  private void recovered() {
    if (failures >= 10) {
      log.info("Events are being stored again");
    }
    failures = 0;
  }

  /** This node first, or else one that spreads the senders out; after each failure, the next. */
  private Member choose(List<Member> members) {
    int own = members.indexOf(node.cluster().self());
    return members.get(
        Math.floorMod((own >= 0 ? own : sender.hashCode() / 2) + failures, members.size()));
  }

  private Future<Target> greet(Member member) {
    return Call.HELLO
        .send(node.vertx(), member, sender, TIMEOUT)
        .map(store -> new Target(member, store));
  }

  private Future<?> sendTo(Target found) {
    if (stopped) {
      return Future.succeededFuture(); // The file now holds what the next run must send.
    }
    return node.vertx()
        .executeBlocking(
            () -> {
              unsent.remove();
              return found;
            })
        .onSuccess(removed -> target = found);
  }

  private Future<?> deliver(Member member, Batch batch) {
    return Call.REPORT
        .send(node.vertx(), member, batch, TIMEOUT)
        .onSuccess(stored -> unansweredByStore.remove(batch.store(), batch));
  }

  /**
   * Looks for the stores that still owe an answer, and for this node's own once it serves again.
   */
  private void searchOtherStores() {
    Target current = target;
    if (current == null || searching || stopping) {
      return;
    }
    Member self = node.cluster().self();
    if (!busy && self.has(RoleName.ANALYTICS) && !current.member().equals(self)) {
      target = null;
      proceed();
    } else if (!Set.of(current.store()).containsAll(unansweredByStore.keySet())) {
      searching = true;
      Future.join(
              node.cluster().membersWith(RoleName.ANALYTICS).stream()
                  .map(member -> greet(member).compose(this::settleWith))
                  .toList())
          .onComplete(outcome -> searching = false);
    }
  }

  private Future<?> settleWith(Target found) {
    Batch batch = unansweredByStore.get(found.store());
    return batch == null ? Future.succeededFuture() : deliver(found.member(), batch);
  }

  private Future<?> saveTheRest() {
    stopped = true;
    List<Batch> waiting = new ArrayList<>();
    while (!outbox.isEmpty()) {
      waiting.add(outbox.nextBatch(sender, 0, ""));
    }
    List<Batch> unanswered = List.copyOf(unansweredByStore.values());
    return node.vertx().executeBlocking(Executors.callable(() -> unsent.save(unanswered, waiting)));
  }
}
