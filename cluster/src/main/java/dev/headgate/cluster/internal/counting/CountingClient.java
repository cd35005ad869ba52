package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Global.Distribution;
import io.vertx.core.Future;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A clustered node's way to the counters: what its event loops share in order to count. Its own
 * work runs on the home loop, which is the bus's. Thread-safe.
 */
public final class CountingClient {
  private final Member self;
  private final Loop home;
  private final long startMicros;
  private final CounterStore localCounts;
  private final @Nullable LocalOwner localOwner;
  private final Supplier<Distribution> terms;
  private final SpentKeys spentKeys;
  private final HandIn handIn;
  private final OwnerDiscovery discovery;
  private final LocalFallback fallback;
  private final Shares shares;
  private final CountingMeters meters;
  private final Map<Loop, Router> routers = new ConcurrentHashMap<>();
  private final AtomicLong holders;
  private final AtomicLong resets = new AtomicLong();
  private volatile List<Member> members = List.of();

  public CountingClient(
      Member self,
      Loop home,
      Executor worker,
      CounterStore localCounts,
      @Nullable LocalOwner localOwner,
      Supplier<Distribution> terms,
      Metrics metrics) {
    this.self = self;
    this.home = home;
    this.startMicros = home.nowMicros();
    this.localCounts = localCounts;
    this.localOwner = localOwner;
    this.terms = terms;
    this.holders =
        new AtomicLong(
            UUID.nameUUIDFromBytes(self.id().getBytes(StandardCharsets.UTF_8))
                .getMostSignificantBits());
    this.spentKeys = localOwner == null ? new SpentKeys() : localOwner.spentKeys();
    this.handIn = new HandIn(this, home, worker);
    this.discovery = new OwnerDiscovery(this, self, home, localOwner, handIn::payDebts);
    this.fallback =
        new LocalFallback(
            localCounts,
            spentKeys,
            localOwner == null ? look -> {} : localOwner::peekAtCopy,
            home::nowMicros,
            handIn::payDebtsSoon);
    this.shares = new Shares(home::nowMicros, handIn::sweepSharesSoon);
    this.meters = new CountingMeters(metrics, discovery, spentKeys, fallback);
  }

  /** To be called on the home loop. */
  public Future<Void> start() {
    return home.listen(
            self.address(Addresses.NODE_COUNTS),
            message -> OperatorCounters.answer(message, routerOf(home)))
        .compose(listening -> discovery.start());
  }

  /** To be called on the home loop. */
  public void membersAre(List<Member> latest) {
    members = latest;
    discovery.membersAre(latest);
  }

  /** Succeeds once the node knows every owner, and the keys that are spent. */
  public Future<Void> ready() {
    return discovery.settled();
  }

  public boolean isDegraded() {
    return !discovery.routes().isWhole();
  }

  /** To be called on the home loop, before the node stops. */
  public Future<?> handInEverything() {
    return handIn.everything();
  }

  /** The result may be used only on the given loop. */
  public Counters countersFor(Loop loop) {
    return new SharingCounters(routerOf(loop));
  }

  /** Likewise, for look-ups and resets. */
  public Counters operatorCountersFor(Loop loop) {
    return new OperatorCounters(routerOf(loop), loop, () -> members);
  }

  Router routerOf(Loop loop) {
    return routers.computeIfAbsent(
        loop, absent -> new Router(this, loop, holders.getAndIncrement()));
  }

  void serveWaitingCharges() {
    if (localOwner != null) {
      localOwner.serveWaitingCharges();
    }
  }

  Outcome chargeThisNode(List<Charge> charges) {
    return localCounts.apply(charges, nowMicros()) ? Outcome.PASSED : Outcome.REFUSED;
  }

  void forget(Charge reset) {
    shares.forget(reset);
    fallback.forget(reset);
    spentKeys.retract(reset, nowMicros());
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

  long startMicros() {
    return startMicros;
  }

  long nowMicros() {
    return home.nowMicros();
  }

  OwnerDiscovery discovery() {
    return discovery;
  }

  SpentKeys spentKeys() {
    return spentKeys;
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
