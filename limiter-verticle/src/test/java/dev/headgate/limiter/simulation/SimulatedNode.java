package dev.headgate.limiter.simulation;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.store.Changes;
import dev.headgate.cluster.internal.counting.CountingClient;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.policy.Global.Distribution;
import dev.headgate.limiter.internal.ClusterLimiter;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The product's counting client and limiter, on simulated threads and a clock of their own. */
final class SimulatedNode {
  private static final KeyHasher HASHER = new KeyHasher(1, 2);
  private static final long EPOCH_MICROS = 1_800_000_000L * Timeline.SECOND;
  private static final long HOUR_MICROS = 3_600 * Timeline.SECOND;
  private static final long MAX_START_MILLIS = 5_000;
  private static final int MAX_KEYS = 1_000;

  private final Timeline time;
  private final int number;
  private final long joinedMicros;
  private final Member member;
  private final long clockOffsetMicros;
  private final SimulatedLoop home;
  private final SimulatedLoop worker;
  private final List<SimulatedLoop> eventLoops;
  private final Metrics metrics = new Metrics();
  private final CounterStore store = new CounterStore(MAX_KEYS);
  private final ClusterLimiter limiter;
  private final CountingClient client;
  private Set<SimulatedNode> view = Set.of(this);
  private List<Member> members;
  private boolean alive = true;
  private boolean started;
  private boolean ready;
  private boolean stopping;
  private long frozenUntilMicros;

  SimulatedNode(
      Timeline time, Network network, int number, Set<RoleName> roles, Distribution terms) {
    this.time = time;
    this.number = number;
    this.joinedMicros = time.now();
    this.member =
        new Member(number + "-" + time.between(0, 1L << 40), "n" + number, roles, Member.PROTOCOL);
    this.members = List.of(member);
    this.clockOffsetMicros = time.between(-HOUR_MICROS, HOUR_MICROS);
    this.home = new SimulatedLoop(time, network, this);
    this.worker = new SimulatedLoop(time, network, this);
    this.eventLoops =
        Stream.generate(() -> new SimulatedLoop(time, network, this))
            .limit(time.between(1, 3))
            .toList();
    this.limiter = roles.contains(RoleName.LIMITER) ? newLimiter() : null;
    this.client =
        new CountingClient(
            member,
            home,
            worker,
            new CounterStore(MAX_KEYS),
            limiter == null ? null : limiter.owner(),
            () -> terms,
            metrics);
    network.add(this);
  }

  /** In the order of the product: the limiter, the client, and then requests. */
  void start() {
    if (limiter != null) {
      home.execute(limiter::start);
      worker.schedule(1, () -> limiter.reports().start(hasStandby -> {}));
    }
    home.schedule(
        2,
        () -> {
          client.start();
          client.membersAre(members);
          client.ready().onSuccess(done -> ready = true);
          home.schedule(MAX_START_MILLIS, () -> ready = true);
          started = true;
        });
  }

  /** Likewise in reverse. The node must have no request under way. */
  void stop(Runnable then) {
    home.execute(
        () ->
            client
                .handInEverything()
                .onComplete(
                    handedIn ->
                        worker.execute(
                            () ->
                                (limiter == null
                                        ? Future.succeededFuture()
                                        : limiter.reports().leave())
                                    .onComplete(left -> then.run()))));
  }

  void drain() {
    stopping = true;
  }

  void kill() {
    alive = false;
  }

  void freeze(long micros) {
    frozenUntilMicros = Math.max(frozenUntilMicros, time.now() + micros);
    home.stall(micros);
    worker.stall(micros);
    eventLoops.forEach(loop -> loop.stall(micros));
  }

  void flood(long microsEachTurn) {
    eventLoops.forEach(loop -> loop.takeUpTo(microsEachTurn));
  }

  void see(List<SimulatedNode> nodes, boolean merged) {
    view = Set.copyOf(nodes);
    members = nodes.stream().map(SimulatedNode::member).toList();
    if (started) {
      home.execute(() -> client.membersAre(members));
      if (limiter != null) {
        worker.execute(merged ? limiter.reports()::healed : limiter.reports()::membersChanged);
      }
    }
  }

  boolean lists(SimulatedNode other) {
    return view.contains(other);
  }

  boolean hasOpen(Charge charge) {
    return limiter != null
        && !isFrozen()
        && store.applyIfOpen(List.of(charge.again(0, Mode.PEEK)), nowMicros())
            != Outcome.UNAVAILABLE;
  }

  /** Asks its limiter as one of its own event loops would. */
  boolean serves(Charge charge) {
    return limiter != null
        && limiter.owner().charge(0, List.of(charge.again(0, Mode.PEEK))) != Outcome.UNAVAILABLE;
  }

  SimulatedLoop anyLoop() {
    return time.oneOf(eventLoops);
  }

  CountingClient client() {
    return client;
  }

  int ownedPartitions() {
    return limiter == null ? 0 : limiter.ownedPartitions();
  }

  long fallbacks() {
    return (long) metrics.sum("headgate_limiter_failures_total");
  }

  boolean takesRequests() {
    return alive && ready && !stopping && member.has(RoleName.RULES);
  }

  boolean isAlive() {
    return alive;
  }

  boolean isReady() {
    return ready;
  }

  boolean isStopping() {
    return stopping;
  }

  boolean isFrozen() {
    return time.now() < frozenUntilMicros;
  }

  /** When it last thawed, or will. */
  long frozenUntilMicros() {
    return frozenUntilMicros;
  }

  long nowMicros() {
    return EPOCH_MICROS + clockOffsetMicros + time.now();
  }

  long joinedMicros() {
    return joinedMicros;
  }

  int number() {
    return number;
  }

  Member member() {
    return member;
  }

  @Override
  public String toString() {
    return member.name();
  }

  private ClusterLimiter newLimiter() {
    return new ClusterLimiter(
        member,
        () -> members,
        store,
        new Changes(store, this::nowMicros),
        HASHER,
        new ClusterLimiter.Threads(home, worker, eventLoops));
  }
}
