package dev.headgate.cluster.metrics;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.internal.disk.DiskFaults;
import dev.headgate.cluster.net.JsonAnswers;
import dev.headgate.engine.ban.Ban;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;

/**
 * What every node tells of itself, whatever its roles: to Prometheus, and in two others' shapes.
 */
public final class MetricsPages {
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private final Node node;

  private MetricsPages(Node node) {
    this.node = node;
  }

  public static void serve(Node node) {
    MetricsPages pages = new MetricsPages(node);
    pages.registerNodeMeters();
    node.adminListener().serve("/metrics", pages::prometheus);
    node.adminListener().serve("/waf_metrics", request -> pages.json(request, pages::caddyWaf));
    node.adminListener().serve("/rate-limit/stats", request -> pages.json(request, pages::paw));
  }

  private void registerNodeMeters() {
    Metrics metrics = node.metrics();
    metrics.gauge(
        "headgate_degraded",
        "1 while some counters are out of this node's reach",
        () -> node.health().isDegraded() ? 1 : 0);
    DiskFaults disk = node.diskFaults();
    String diskHelp = "1 while this node cannot write its data or a log";
    metrics.gauge(
        "headgate_disk_failing", diskHelp, () -> disk.lacksSpace() ? 1 : 0, "cause", "no_space");
    metrics.gauge(
        "headgate_disk_failing", diskHelp, () -> disk.failsOtherwise() ? 1 : 0, "cause", "other");
    metrics.gauge(
        "headgate_policy_revision",
        "The revision in force on this node",
        () -> node.policies().current().map(active -> active.revision().number()).orElse(0L));
    metrics.gauge(
        "headgate_cluster_members",
        "Nodes that this one sees, with itself",
        () -> node.cluster().members().size());
    metrics.gauge("headgate_bans", "Bans in force", () -> bans().size());
    metrics.counter(
        "headgate_bans_dropped_total",
        "Automatic bans that the list had no room for",
        () -> node.bans().list().dropped());
    metrics.counter(
        "headgate_log_lines_dropped_total",
        "Lines that a log's disk could not take",
        node.audit()::dropped,
        "log",
        "audit");
    metrics.bind(
        registry -> {
          new JvmMemoryMetrics().bindTo(registry);
          new ProcessorMetrics().bindTo(registry);
          new UptimeMetrics().bindTo(registry);
        });
  }

  private void prometheus(HttpServerRequest request) {
    node.vertx()
        .executeBlocking(node.metrics()::scrape)
        .onSuccess(
            text ->
                request.response().putHeader(HttpHeaders.CONTENT_TYPE, PROMETHEUS_TEXT).end(text))
        .onFailure(
            failure -> JsonAnswers.error(request, 500, "internal error", failure.toString()));
  }

  private void json(HttpServerRequest request, Callable<JsonObject> page) {
    node.vertx()
        .executeBlocking(page)
        .onSuccess(body -> JsonAnswers.send(request, 200, body))
        .onFailure(
            failure -> JsonAnswers.error(request, 500, "internal error", failure.toString()));
  }

  private JsonObject caddyWaf() {
    DecisionCounts.Snapshot counts = counts();
    return new JsonObject()
        .put("total_requests", counts.count(type -> type != EventType.LOGGED))
        .put("blocked_requests", counts.count(EventType::refuses))
        .put("allowed_requests", counts.count(EventType.ALLOWED::equals))
        .put("rule_hits", counts.byRuleName())
        .put("rate_limiter_requests", counts.metALimit())
        .put("rate_limiter_blocked_requests", counts.count(EventType.RATE_LIMITED::equals))
        .put(
            "ip_blacklist_hits",
            counts.byRuleName().getOrDefault("access.deny", 0L)
                + counts.byRuleName().getOrDefault("access.ban", 0L))
        .put(
            "version",
            Objects.requireNonNullElse(
                MetricsPages.class.getPackage().getImplementationVersion(), "development"));
  }

  private JsonObject paw() {
    DecisionCounts.Snapshot counts = counts();
    boolean adaptive =
        node.policies().current().map(active -> active.policy().accounts().adaptive()).isPresent();
    return new JsonObject()
        .put("ip_limiters", counts.activeAddresses())
        .put("account_limiters", counts.activeAccounts())
        .put("behavior_trackers", adaptive ? counts.activeAddresses() + counts.activeAccounts() : 0)
        .put(
            "blacklisted_ips",
            bans().stream().filter(ban -> ban.subject().scope() == Ban.Subject.EVERYWHERE).count())
        .put("enabled", node.policies().current().isPresent());
  }

  private DecisionCounts.Snapshot counts() {
    return node.services()
        .find(DecisionCounts.class)
        .map(DecisionCounts::snapshot)
        .orElse(DecisionCounts.Snapshot.NONE);
  }

  private List<Ban> bans() {
    return node.bans().list().inForce(node.now().toEpochMilli());
  }
}
