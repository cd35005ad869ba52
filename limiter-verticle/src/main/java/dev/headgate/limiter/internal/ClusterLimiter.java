package dev.headgate.limiter.internal;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.store.Changes;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import io.vertx.core.Future;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A limiter in a cluster: it answers other nodes' charges and probes, for the partitions that its
 * {@link Ownership} has opened.
 */
public final class ClusterLimiter {
  private static final Logger log = LoggerFactory.getLogger(ClusterLimiter.class);
  private static final long TICK_MILLIS = 250;

  /** The cluster drops a member after 5 s without its heartbeat, which comes once a second. */
  private static final long MAX_PAUSE_MICROS = 3_500_000;

  /**
   * Where a limiter runs.
   *
   * @param home takes messages from the bus
   * @param worker moves partitions, since a large one takes milliseconds to export or merge
   * @param eventLoops share the work of other nodes' charges
   */
  public record Threads(Loop home, Loop worker, List<? extends Executor> eventLoops) {}

  private final Member self;
  private final Loop home;
  private final OwnedPartitions partitions;
  private final PartitionOwner owner;
  private final ReportExchange reports;
  private long awakeMicros;

  public ClusterLimiter(
      Member self,
      Supplier<List<Member>> members,
      CounterStore store,
      Changes changes,
      KeyHasher hasher,
      Threads threads) {
    this.self = self;
    this.home = threads.home();
    this.partitions = new OwnedPartitions(store);
    this.owner = new PartitionOwner(store, home::nowMicros);
    Ownership ownership =
        new Ownership(self.id(), store, changes, partitions, hasher, home::nowMicros);
    this.reports = new ReportExchange(self, members, threads.worker(), ownership, partitions);
  }

  public Owner owner() {
    return owner;
  }

  public int ownedPartitions() {
    return partitions.standing().open().cardinality();
  }

  public ReportExchange reports() {
    return reports;
  }

  /** To be called on the home loop. */
  public Future<Void> start() {
    awakeMicros = home.nowMicros();
    tick();
    return listen(Addresses.CHARGES, this::charge)
        .compose(
            listening ->
                listen(Addresses.STANDING, probe -> probe.reply(partitions.standing().encode())));
  }

  private void tick() {
    home.schedule(TICK_MILLIS, this::tick);
    noticePause();
    owner.endLapsedLeases();
  }

  private Future<Void> listen(String address, Consumer<Delivery> handler) {
    return home.listen(
        self.address(address),
        message -> {
          noticePause();
          handler.accept(message);
        });
  }

  private void charge(Delivery batch) {
    WireReader in = new WireReader(batch.body());
    long holder = in.fixed();
    boolean current = in.fixed() == partitions.epoch();
    if (in.flag()) {
      owner.restate(holder, in.holdings());
      return;
    }
    WireWriter out = new WireWriter();
    while (in.hasMore()) {
      List<Charge> charges = in.charges();
      out.answers(current ? owner.charge(holder, charges) : Outcome.UNAVAILABLE, charges);
    }
    batch.reply(out.toBuffer());
  }

  private void noticePause() {
    long now = home.nowMicros();
    if (now - awakeMicros > MAX_PAUSE_MICROS) {
      log.warn(
          "This limiter stood still for {} ms, so it asks the others for its partitions again",
          (now - awakeMicros) / 1_000);
      partitions.startNewEpoch();
    }
    awakeMicros = now;
  }
}
