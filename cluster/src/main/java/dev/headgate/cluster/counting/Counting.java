package dev.headgate.cluster.counting;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Global.Distribution;
import dev.headgate.engine.policy.PolicyReader;
import io.vertx.core.Context;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** What the event loops of a clustered node share in order to count. Thread-safe. */
final class Counting implements CounterSource {
  private static final Distribution BEFORE_ANY_POLICY =
      PolicyReader.read(JsonNodeFactory.instance.objectNode()).global().distribution();

  private final Node node;
  private final CounterStore localCounts;
  private final Directory directory;
  private final StandIn standIn;
  private final Shares shares;
  private final CountingMeters meters;
  private final AtomicLong resets = new AtomicLong();

  Counting(Node node, Context home, CounterStore localCounts) {
    this.node = node;
    this.localCounts = localCounts;
    this.directory = new Directory(node, home, this::terms);
    this.standIn = new StandIn(localCounts, node.clockMicros());
    this.shares = new Shares(node.clockMicros());
    this.meters = new CountingMeters(node.metrics());
  }

  @Override
  public Counters countersFor(Context eventLoop) {
    return new SharingCounters(routerOf(eventLoop));
  }

  @Override
  public Counters operatorCountersFor(Context eventLoop) {
    return new OperatorCounters(node, routerOf(eventLoop));
  }

  synchronized Router routerOf(Context eventLoop) {
    Router router = eventLoop.get(this);
    if (router == null) {
      router = new Router(this, eventLoop);
      eventLoop.put(this, router);
    }
    return router;
  }

  Outcome chargeThisNode(List<Charge> charges) {
    return localCounts.apply(charges, node.clockMicros().getAsLong())
        ? Outcome.PASSED
        : Outcome.REFUSED;
  }

  void forget(Charge reset) {
    shares.forget(reset);
    standIn.forget(reset);
    resets.incrementAndGet();
  }

  /** How many resets this node has heard of. */
  long resets() {
    return resets.get();
  }

  Distribution terms() {
    ActivePolicy active = node.policies().current().orElse(null);
    return active == null ? BEFORE_ANY_POLICY : active.policy().global().distribution();
  }

  long timeoutNanos() {
    return Math.min(TimeUnit.NANOSECONDS.convert(terms().limiterTimeout()), Long.MAX_VALUE / 4);
  }

  LongSupplier clockMicros() {
    return node.clockMicros();
  }

  Directory directory() {
    return directory;
  }

  StandIn standIn() {
    return standIn;
  }

  Shares shares() {
    return shares;
  }

  CountingMeters meters() {
    return meters;
  }
}
