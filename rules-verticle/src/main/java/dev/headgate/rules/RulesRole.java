package dev.headgate.rules;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.internal.net.AcceptFilter;
import dev.headgate.cluster.internal.net.Descriptors;
import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.cluster.net.ReloadingCertificate;
import dev.headgate.cluster.settings.HostPort;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.net.IpSet;
import dev.headgate.rules.check.BlindSpots;
import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.admission.CallerGate;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.rules.internal.transit.TransitBudget;
import dev.headgate.rules.proxy.ProxyLimits;
import dev.headgate.rules.proxy.ProxyServer;
import dev.headgate.rules.report.Reporting;
import dev.headgate.rules.ruleset.RuleSetReports;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.net.KeyCertOptions;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Enforces the policy on proxied traffic, with one {@link RulesVerticle} per event loop. */
public final class RulesRole implements Role {
  private static final Logger log = LoggerFactory.getLogger(RulesRole.class);

  @Override
  public RoleName name() {
    return RoleName.RULES;
  }

  @Override
  public Future<String> deploy(Node node) {
    if (node.settings().get(Settings.LISTEN).isEmpty()
        && node.settings().get(Settings.CHECK_LISTEN).isEmpty()) {
      return Future.failedFuture(
          new StartupException(
              "with --listen off, the rules role has nothing to serve; give --check-listen, or leave the role out of --roles"));
    }
    if (isItsOwnUpstream(node.settings())) {
      return Future.failedFuture(
          new StartupException(
              "--upstream is the node's own address, so requests would go round in a circle; choose another address with --listen"));
    }
    return ReloadingCertificate.load(
            node.vertx(), node.settings(), Settings.TLS_CERT, Settings.TLS_KEY)
        .compose(
            certificate ->
                Reporting.around(
                    node, reporting -> deploy(node, certificate.orElse(null), reporting)))
        .compose(deployed -> warnOfMisuse(node).map(deployed));
  }

  private static boolean isItsOwnUpstream(NodeSettings settings) {
    HostPort listen = settings.get(Settings.LISTEN).orElse(null);
    URI upstream = settings.get(Settings.UPSTREAM).orElse(null);
    return listen != null && upstream != null && OwnAddress.isNamedBy(upstream, listen);
  }

  /** A node that answers checks needs no upstream. */
  private static Future<?> warnOfMisuse(Node node) {
    if (node.settings().get(Settings.CHECK_LISTEN).isPresent()) {
      return node.vertx().deployVerticle(new BlindSpots(node));
    }
    warnIfNothingIsRouted(node);
    return Future.succeededFuture();
  }

  private static void warnIfNothingIsRouted(Node node) {
    boolean routed =
        node.policies().current().stream()
            .flatMap(active -> active.compiled().policy().services().stream())
            .anyMatch(service -> !service.upstreams().isEmpty());
    if (!routed && node.settings().get(Settings.UPSTREAM).isEmpty()) {
      log.warn(
          "There is no upstream, so every allowed request gets 502. Pass --upstream URL, or add services to the policy");
    }
  }

  /** Fits the listeners to the memory and the descriptors that the process has. */
  private static ProxyServer boundedServer(Node node, @Nullable KeyCertOptions certificate) {
    NodeTransport transport = NodeTransport.of(node.vertx()).orElse(null);
    Descriptors descriptors =
        transport == null
            ? Descriptors.ofThisProcess(node.settings().get(Settings.EVENT_LOOPS))
            : transport.descriptors();
    ProxyLimits limits = node.services().find(ProxyLimits.class).orElse(ProxyLimits.DEFAULT);
    long heap = Runtime.getRuntime().maxMemory();
    boolean twoStores = node.cluster().isClustered() && node.cluster().self().has(RoleName.LIMITER);
    Capacity capacity =
        node.services()
            .find(Capacity.class)
            .orElse(
                Capacity.of(
                    limits.maxConnections(), heap, descriptors, certificate != null, twoStores));
    Admission admission = new Admission(capacity);
    TransitBudget budget = new TransitBudget(capacity.transitBytes());
    ProxyServer server =
        new ProxyServer(
            limits, node.settings().get(Settings.DRAIN_TIMEOUT), certificate, admission, budget);

    if (transport != null) {
      AcceptFilter clients = server.acceptFilter(peer -> trustedProxies(node).contains(peer));
      AcceptFilter callers =
          new CallerGate(admission, caller -> CallerGate.mayAsk(trustedProxies(node), caller));
      node.settings()
          .get(Settings.LISTEN)
          .ifPresent(at -> transport.filter(at.host(), at.port(), clients));
      node.settings()
          .get(Settings.CHECK_LISTEN)
          .ifPresent(at -> transport.filter(at.host(), at.port(), callers));
    }

    PressureReport report = new PressureReport(admission, budget);
    report.register(node.metrics());
    report.logCapacity(descriptors);
    node.vertx().setPeriodic(PressureReport.INTERVAL_MILLIS, tick -> report.logIfOverloaded());
    return server;
  }

  /** The listeners open only once there is a policy. */
  private static IpSet trustedProxies(Node node) {
    return node.policies().current().orElseThrow().compiled().policy().global().trustedProxies();
  }

  private static Future<String> deploy(
      Node node, @Nullable KeyCertOptions certificate, Reporting reporting) {
    ProxyServer server = boundedServer(node, certificate);
    ServiceGates gates = new ServiceGates();
    UntrustedProxyWarning warning = new UntrustedProxyWarning();
    return RuleSetReports.around(
        node,
        reports ->
            node.vertx()
                .deployVerticle(
                    () -> new RulesVerticle(node, server, gates, warning, reports, reporting),
                    new DeploymentOptions()
                        .setInstances(node.settings().get(Settings.EVENT_LOOPS))));
  }
}
