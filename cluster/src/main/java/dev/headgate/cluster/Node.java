package dev.headgate.cluster;

import dev.headgate.cluster.audit.AuditLog;
import dev.headgate.cluster.bans.Bans;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.internal.disk.DiskFaults;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.membership.Health;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.cluster.net.AdminListener;
import dev.headgate.cluster.policy.PolicyFeed;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.decision.Ledger;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.LongSupplier;

/**
 * What a {@link Role} is given.
 *
 * @param clockMicros Unix time in microseconds, which never steps: use it for durations
 */
public record Node(
    Vertx vertx,
    NodeSettings settings,
    LongSupplier clockMicros,
    DataDirectory dataDirectory,
    Cluster cluster,
    Health health,
    PolicyFeed policies,
    Readiness readiness,
    AuditLog audit,
    Metrics metrics,
    AdminListener adminListener,
    Services services) {

  /** The time of day, which follows the system's clock when that is set. */
  public Instant now() {
    return Instant.EPOCH.plus(OffsetClock.wallMicros(clockMicros), ChronoUnit.MICROS);
  }

  /** The folders that this node cannot write to. */
  public DiskFaults diskFaults() {
    return dataDirectory.faults();
  }

  public Bans bans() {
    return services.find(Bans.class).orElseThrow();
  }

  /** What a verticle should decide with on its event loop. */
  public Ledger ledger(Context eventLoop) {
    return ledger(counters(eventLoop));
  }

  /** What to look counters up and reset them with. */
  public Ledger operatorLedger(Context eventLoop) {
    return ledger(counterSource().operatorCountersFor(eventLoop));
  }

  private Ledger ledger(Counters counters) {
    return new Ledger(
        counters,
        bans().list(),
        (client, level) ->
            audit.record(
                "suspicious_activity", JsonObject.of("client", client, "suspicion_level", level)),
        clockMicros);
  }

  /** The counters that a verticle should charge from its event loop. */
  public Counters counters(Context eventLoop) {
    return counterSource().countersFor(eventLoop);
  }

  private CounterSource counterSource() {
    return services
        .find(CounterSource.class)
        .orElseThrow(
            () -> new StartupException("the rules role needs counters: add limiter to --roles"));
  }
}
