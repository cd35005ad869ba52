package dev.headgate.cluster.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.store.KeptStore;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Global.Distribution;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives a clustered node its {@link CounterSource}, and hands in what the node has counted on the
 * owners' behalf. It starts after the limiter, and before the roles that charge.
 */
public final class CountingVerticle extends VerticleBase {
  private static final long ROUND_MILLIS = 100;
  private static final int DEBTS_PER_ROUND = 5_000;
  private static final int MAX_ROUNDS_PER_SWEEP = 10;
  private static final int KEYS_WITHOUT_TRAFFIC = 1_000;

  /** A node serves without owners rather than not at all. */
  private static final long MAX_START_SECONDS = 5;

  private final Node node;
  private final @Nullable KeptStore localCounts;
  private Supplier<Future<?>> leave = Future::succeededFuture;
  private Future<?> sweeping = Future.succeededFuture();
  private long rounds;

  public CountingVerticle(Node node) {
    this.node = node;
    this.localCounts =
        node.cluster().self().has(RoleName.RULES) ? KeptStore.ofLocalCounts(node) : null;
  }

  @Override
  public Future<?> start() {
    Counting counting =
        new Counting(
            node,
            context,
            localCounts == null ? new CounterStore(KEYS_WITHOUT_TRAFFIC) : localCounts.store());
    Router router = counting.routerOf(context);
    Directory directory = counting.directory();
    Cluster.Subscription members = directory.start();
    leave = () -> handInEverything(router).andThen(done -> members.cancel());
    node.services().provide(CounterSource.class, counting);
    node.health().degradedWhile(() -> !directory.routes().isWhole());
    node.metrics()
        .gauge(
            "headgate_partitions_unserved",
            "Partitions with no owner that answers this node",
            () -> directory.routes().unserved());
    vertx.setPeriodic(ROUND_MILLIS, due -> handInWhatIsDue(router));
    return (localCounts == null ? Future.<Void>succeededFuture() : localCounts.start())
        .compose(
            loaded ->
                vertx
                    .eventBus()
                    .<Buffer>consumer(
                        node.cluster().self().address(Addresses.NODE_COUNTS),
                        message -> OperatorCounters.answer(message, router))
                    .completion())
        .compose(
            listening ->
                directory.settled().timeout(MAX_START_SECONDS, TimeUnit.SECONDS).otherwiseEmpty());
  }

  @Override
  public Future<?> stop() {
    return leave
        .get()
        .eventually(
            () -> localCounts == null ? Future.<Void>succeededFuture() : localCounts.save());
  }

  private void handInWhatIsDue(Router router) {
    payDebts(router, DEBTS_PER_ROUND);
    Distribution terms = router.counting().terms();
    // A sweep visits every share, so it comes no more often than write_interval needs.
    long roundsApart =
        Math.max(
            1, Math.min(MAX_ROUNDS_PER_SWEEP, terms.writeInterval().toMillis() / ROUND_MILLIS / 4));
    if (++rounds % roundsApart == 0 && sweeping.isComplete()) {
      Duration unsentFor = terms.writeInterval().minusMillis(roundsApart * ROUND_MILLIS);
      sweeping = handInShares(router, unsentFor, terms.purgeAge());
    }
  }

  private Future<?> handInEverything(Router router) {
    return handInShares(router, Duration.ZERO, null)
        .compose(done -> payDebts(router, Integer.MAX_VALUE));
  }

  private Future<?> handInShares(Router router, Duration unsentFor, @Nullable Duration purgeAge) {
    Shares shares = router.counting().shares();
    return vertx
        .executeBlocking(() -> shares.sweep(unsentFor, purgeAge), false)
        .compose(
            due -> Future.join(due.stream().map(share -> shares.handIn(share, router)).toList()));
  }

  private static Future<?> payDebts(Router router, int atMost) {
    List<Future<Outcome>> paid = new ArrayList<>();
    for (Charge payment : router.counting().standIn().takeDebts(router.routes(), atMost)) {
      paid.add(Future.future(done -> router.charge(List.of(payment), done::complete)));
    }
    return Future.join(paid);
  }
}
