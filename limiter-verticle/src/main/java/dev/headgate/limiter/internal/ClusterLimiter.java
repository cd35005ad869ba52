package dev.headgate.limiter.internal;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.store.Changes;
import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.internal.counting.LocalOwner;
import dev.headgate.cluster.internal.counting.Probe;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.KeyHasher;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * A limiter in a cluster: it answers other nodes' charges and probes, for the partitions that its
 * {@link Ownership} has opened, and tells them when a probe would bring news.
 */
public final class ClusterLimiter {
  private static final long TICK_MILLIS = 500;

  /** Partitions open and close in bursts. */
  private static final long NEWS_MILLIS = 1;

  /**
   * Where a limiter runs.
   *
   * @param home takes messages from the bus
   * @param worker moves partitions, since a large one takes milliseconds to export or merge
   * @param eventLoops share the work of other nodes' charges
   */
  public record Threads(Loop home, Loop worker, List<? extends Executor> eventLoops) {}

  private final Member self;
  private final Supplier<List<Member>> members;
  private final Loop home;
  private final CoalescingTimer news;
  private final OwnedPartitions partitions;
  private final SlotLeases leases;
  private final ReportExchange reports;
  private final PartitionOwner owner;

  public ClusterLimiter(
      Member self,
      Supplier<List<Member>> members,
      CounterStore store,
      Changes changes,
      KeyHasher hasher,
      Threads threads) {
    this.self = self;
    this.members = members;
    this.home = threads.home();
    this.news = new CoalescingTimer(home, NEWS_MILLIS, this::tellOfNews);
    this.partitions = new OwnedPartitions(store, news::arm);
    this.leases = new SlotLeases(store, home::nowMicros);
    Ownership ownership =
        new Ownership(self.id(), store, changes, partitions, hasher, home::nowMicros);
    this.reports =
        new ReportExchange(self, members, threads.worker(), ownership, partitions, news::arm);
    SpentKeyWatch spent = new SpentKeyWatch(store, home, news::arm);
    this.owner = new PartitionOwner(store, partitions, leases, spent, threads, reports::reportSoon);
  }

  public LocalOwner owner() {
    return owner;
  }

  public ReportExchange reports() {
    return reports;
  }

  public int ownedPartitions() {
    return partitions.standing().open().cardinality();
  }

  /** To be called on the home loop. */
  public Future<Void> start() {
    tick();
    return home.listen(self.address(Addresses.CHARGES), owner::receive)
        .compose(listening -> home.listen(self.address(Addresses.STANDING), this::answer));
  }

  private void tick() {
    home.schedule(TICK_MILLIS, this::tick);
    partitions.tick(home.nowMicros());
    leases.age(TICK_MILLIS);
  }

  /** A node probes when its charges are slow, so those that still wait are served first. */
  private void answer(Delivery probe) {
    owner.serveWaitingCharges();
    long now = home.nowMicros();
    partitions.fenceIfPaused(now);
    probe.reply(Probe.reply(probe.body(), partitions.standing(), owner.spentKeys(), now));
  }

  private void tellOfNews() {
    reports.reportSoon();
    Buffer id = Buffer.buffer(self.id());
    members.get().forEach(member -> home.send(member.address(Probe.NEWS), id));
  }
}
