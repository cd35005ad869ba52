package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.internal.counting.LocalOwner;
import dev.headgate.cluster.internal.counting.SpentKeys;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.List;
import java.util.function.LongSupplier;

/** Applies charges to the partitions that this limiter serves. Thread-safe. */
final class PartitionOwner implements LocalOwner {
  private final CounterStore store;
  private final OwnedPartitions partitions;
  private final SlotLeases leases;
  private final SpentKeyWatch spent;
  private final ChargeServer server;
  private final LongSupplier clockMicros;
  private final Runnable onCharge;

  PartitionOwner(
      CounterStore store,
      OwnedPartitions partitions,
      SlotLeases leases,
      SpentKeyWatch spent,
      ClusterLimiter.Threads threads,
      Runnable onCharge) {
    this.store = store;
    this.partitions = partitions;
    this.leases = leases;
    this.spent = spent;
    this.server = new ChargeServer(this, partitions, threads.eventLoops());
    this.clockMicros = threads.home()::nowMicros;
    this.onCharge = onCharge;
  }

  /** Takes a batch of charges from another node. */
  void receive(Delivery batch) {
    server.receive(batch);
  }

  @Override
  public Outcome charge(long holder, List<Charge> charges) {
    long now = clockMicros.getAsLong();
    partitions.fenceIfPaused(now);
    Outcome outcome =
        hasSlots(charges) ? leases.charge(holder, charges) : store.applyIfOpen(charges, now);
    if (outcome != Outcome.UNAVAILABLE) {
      spent.observe(charges, now);
      onCharge.run();
    }
    return outcome;
  }

  @Override
  public void restate(long holder, List<Holding> holdings) {
    leases.restate(holder, holdings);
  }

  @Override
  public void peekAtCopy(Charge look) {
    store.apply(List.of(look), clockMicros.getAsLong());
  }

  @Override
  public void serveWaitingCharges() {
    server.serveWaiting();
  }

  @Override
  public SpentKeys spentKeys() {
    return spent.keys();
  }

  private static boolean hasSlots(List<Charge> charges) {
    for (int i = 0; i < charges.size(); i++) {
      if (Charges.isSlot(charges.get(i))) {
        return true;
      }
    }
    return false;
  }
}
