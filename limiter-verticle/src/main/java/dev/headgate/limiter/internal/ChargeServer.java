package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves other nodes' batches of charges on every event loop. Each sender has a lane, which keeps
 * its batches in order, and each lane has a loop. But any thread may empty a lane, and one that is
 * about to charge a new request does so first: a flood here does not hold up other nodes' requests.
 * Thread-safe.
 */
final class ChargeServer {
  private static final Logger log = LoggerFactory.getLogger(ChargeServer.class);

  /** About twenty charges, which take less time to serve than to hand to another thread. */
  private static final int SMALL_BATCH_BYTES = 512;

  /** Beyond this the bus's loop serves batches itself, and reads no more meanwhile. */
  private static final int MAX_WAITING = 64;

  private final Owner owner;
  private final OwnedPartitions partitions;
  private final List<Lane> lanes;
  private final AtomicInteger waiting = new AtomicInteger();

  ChargeServer(Owner owner, OwnedPartitions partitions, List<? extends Executor> eventLoops) {
    this.owner = owner;
    this.partitions = partitions;
    this.lanes = eventLoops.stream().map(Lane::new).toList();
  }

  void receive(Delivery batch) {
    Lane lane = lanes.get(Math.floorMod(batch.body().getLong(0), lanes.size()));
    boolean cheap = batch.body().length() <= SMALL_BATCH_BYTES && lane.batches.isEmpty();
    boolean full = waiting.incrementAndGet() > MAX_WAITING;
    lane.batches.add(batch);
    if (cheap || full) {
      lane.drain();
    } else {
      lane.eventLoop.execute(lane::drain);
    }
  }

  void serveWaiting() {
    if (waiting.get() > 0) {
      lanes.forEach(Lane::drain);
    }
  }

  private void serve(Delivery batch) {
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

  private final class Lane {
    final Executor eventLoop;
    final Queue<Delivery> batches = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean draining = new AtomicBoolean();

    Lane(Executor eventLoop) {
      this.eventLoop = eventLoop;
    }

    /** Whoever is at it looks again afterwards, so a thread that finds it taken can leave. */
    void drain() {
      if (batches.isEmpty() || !draining.compareAndSet(false, true)) {
        return;
      }
      try {
        for (int left = batches.size(); left > 0; left--) {
          waiting.decrementAndGet();
          serve(batches.remove());
        }
      } catch (RuntimeException e) {
        log.error("Cannot serve another node's charges", e);
      } finally {
        draining.set(false);
      }
      if (!batches.isEmpty()) {
        eventLoop.execute(this::drain);
      }
    }
  }
}
