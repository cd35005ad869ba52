package dev.headgate.limiter;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.counting.store.KeptStore;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.Message;
import java.util.List;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A limiter in a cluster: it answers other nodes' charges and probes, for the partitions that its
 * {@link Ownership} has opened.
 */
final class ClusteredLimiterVerticle extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(ClusteredLimiterVerticle.class);
  private static final long TICK_MILLIS = 250;

  /** The cluster drops a member after 5 s without its heartbeat, which comes once a second. */
  private static final long MAX_PAUSE_NANOS = 3_500_000_000L;

  private final Node node;
  private final KeptStore kept;
  private final Tenure tenure;
  private final Teller teller;
  private long awakeNanos;

  ClusteredLimiterVerticle(Node node) {
    this.node = node;
    this.kept = KeptStore.ofLimiter(node);
    this.tenure = new Tenure(kept.store());
    this.teller = new Teller(kept.store(), node.clockMicros());
  }

  @Override
  public Future<?> start() {
    node.services().provide(Owner.class, teller);
    node.metrics()
        .gauge(
            "headgate_partitions_owned",
            "Partitions of the counters that this limiter serves",
            () -> tenure.standing().open().cardinality());
    awakeNanos = System.nanoTime();
    vertx.setPeriodic(
        TICK_MILLIS,
        due -> {
          noticePause();
          teller.endLapsedLeases();
        });
    DeploymentOptions onWorker = new DeploymentOptions().setThreadingModel(ThreadingModel.WORKER);
    // As a child it is stopped first, so charges are answered until all is handed over.
    return kept.start()
        .compose(loaded -> listen(Addresses.CHARGES, this::charge))
        .compose(
            listening ->
                listen(Addresses.STANDING, probe -> probe.reply(tenure.standing().encode())))
        .compose(
            listening -> vertx.deployVerticle(new OwnershipVerticle(node, kept, tenure), onWorker));
  }

  @Override
  public Future<?> stop() {
    return kept.save();
  }

  private Future<Void> listen(String address, Consumer<Message<Buffer>> handler) {
    return vertx
        .eventBus()
        .<Buffer>consumer(
            node.cluster().self().address(address),
            message -> {
              noticePause();
              handler.accept(message);
            })
        .completion();
  }

  private void charge(Message<Buffer> batch) {
    WireReader in = new WireReader(batch.body());
    long holder = in.fixed();
    boolean current = in.fixed() == tenure.epoch();
    if (in.flag()) {
      teller.restate(holder, in.holdings());
      return;
    }
    WireWriter out = new WireWriter();
    while (in.hasMore()) {
      List<Charge> charges = in.charges();
      out.answers(current ? teller.charge(holder, charges) : Outcome.UNAVAILABLE, charges);
    }
    batch.reply(out.toBuffer());
  }

  private void noticePause() {
    long now = System.nanoTime();
    if (now - awakeNanos > MAX_PAUSE_NANOS) {
      log.warn(
          "This limiter stood still for {} ms, so it asks the others for its partitions again",
          (now - awakeNanos) / 1_000_000);
      tenure.startNewEpoch();
    }
    awakeNanos = now;
  }
}
