package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Global.Distribution;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the event loops of a clustered node share in order to count. Thread-safe. */
public final class CountingClient {
  private static final long ROUND_MILLIS = 100;
  private static final int DEBTS_PER_ROUND = 5_000;
  private static final int MAX_ROUNDS_PER_SWEEP = 10;

  private final Member self;
  private final Loop home;
  private final Executor worker;
  private final CounterStore localCounts;
  private final Supplier<Distribution> terms;
  private final OwnerDiscovery discovery;
  private final LocalFallback fallback;
  private final Shares shares;
  private final CountingMeters meters;
  private final Router router;
  private final AtomicLong resets = new AtomicLong();
  private final AtomicLong holders = new AtomicLong();
  private final Map<Loop, Router> routers = new ConcurrentHashMap<>();
  private volatile List<Member> members = List.of();
  private Future<?> sweeping = Future.succeededFuture();
  private long rounds;

  public CountingClient(
      Member self,
      Loop home,
      Executor worker,
      CounterStore localCounts,
      @Nullable Owner localOwner,
      Supplier<Distribution> terms,
      Metrics metrics) {
    this.self = self;
    this.home = home;
    this.worker = worker;
    this.localCounts = localCounts;
    this.terms = terms;
    this.discovery = new OwnerDiscovery(self, home, localOwner, terms);
    this.fallback = new LocalFallback(localCounts, home::nowMicros);
    this.shares = new Shares(home::nowMicros);
    this.meters = new CountingMeters(metrics);
    this.router = routerOf(home);
    metrics.gauge(
        "headgate_partitions_unserved",
        "Partitions with no owner that answers this node",
        () -> discovery.routes().unserved());
  }

  public Future<Void> start() {
    discovery.start();
    handInWhatIsDue();
    return home.listen(
        self.address(Addresses.NODE_COUNTS), message -> OperatorCounters.answer(message, router));
  }

  public void membersAre(List<Member> latest) {
    members = latest;
    discovery.membersAre(latest);
  }

  public Future<Void> ready() {
    return discovery.settled();
  }

  public boolean isDegraded() {
    return !discovery.routes().isWhole();
  }

  public Future<?> handInEverything() {
    return handInShares(Duration.ZERO, null).compose(done -> payDebts(Integer.MAX_VALUE));
  }

  public Counters countersFor(Loop loop) {
    return new SharingCounters(routerOf(loop));
  }

  public Counters operatorCountersFor(Loop loop) {
    return new OperatorCounters(routerOf(loop), loop, () -> members);
  }

  private Router routerOf(Loop loop) {
    long node =
        UUID.nameUUIDFromBytes(self.id().getBytes(StandardCharsets.UTF_8))
            .getLeastSignificantBits();
    return routers.computeIfAbsent(
        loop, absent -> new Router(this, loop, node + holders.getAndIncrement()));
  }

  private void handInWhatIsDue() {
    home.schedule(ROUND_MILLIS, this::handInWhatIsDue);
    payDebts(DEBTS_PER_ROUND);
    Distribution terms = terms();
    // A sweep visits every share, so it comes no more often than write_interval needs.
    long roundsApart =
        Math.max(
            1, Math.min(MAX_ROUNDS_PER_SWEEP, terms.writeInterval().toMillis() / ROUND_MILLIS / 4));
    if (++rounds % roundsApart == 0 && sweeping.isComplete()) {
      Duration unsentFor = terms.writeInterval().minusMillis(roundsApart * ROUND_MILLIS);
      sweeping = handInShares(unsentFor, terms.purgeAge());
    }
  }

  private Future<?> handInShares(Duration unsentFor, @Nullable Duration purgeAge) {
    Promise<List<Share>> swept = Promise.promise();
    worker.execute(
        () -> {
          List<Share> due = shares.sweep(unsentFor, purgeAge);
          home.execute(() -> swept.complete(due));
        });
    return swept
        .future()
        .compose(
            due -> Future.join(due.stream().map(share -> shares.handIn(share, router)).toList()));
  }

  private Future<?> payDebts(int atMost) {
    List<Future<Outcome>> paid = new ArrayList<>();
    for (Charge payment : fallback.takeDebts(router.routes(), atMost)) {
      paid.add(Future.future(done -> router.charge(List.of(payment), done::complete)));
    }
    return Future.join(paid);
  }

  Outcome chargeThisNode(List<Charge> charges) {
    return localCounts.apply(charges, home.nowMicros()) ? Outcome.PASSED : Outcome.REFUSED;
  }

  void forget(Charge reset) {
    shares.forget(reset);
    fallback.forget(reset);
    resets.incrementAndGet();
  }

  /** How many resets this node has heard of. */
  long resets() {
    return resets.get();
  }

  Distribution terms() {
    return terms.get();
  }

  long timeoutMicros() {
    return Math.min(TimeUnit.MICROSECONDS.convert(terms().limiterTimeout()), Long.MAX_VALUE / 64);
  }

  long nowMicros() {
    return home.nowMicros();
  }

  OwnerDiscovery discovery() {
    return discovery;
  }

  LocalFallback fallback() {
    return fallback;
  }

  Shares shares() {
    return shares;
  }

  CountingMeters meters() {
    return meters;
  }
}
