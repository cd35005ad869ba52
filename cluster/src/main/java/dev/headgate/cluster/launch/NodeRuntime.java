package dev.headgate.cluster.launch;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.Services;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.audit.AuditLog;
import dev.headgate.cluster.audit.FailedSignIns;
import dev.headgate.cluster.bans.Bans;
import dev.headgate.cluster.counting.CountingVerticle;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.internal.disk.DiskWatch;
import dev.headgate.cluster.membership.Health;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.NodeStatus;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.cluster.metrics.MetricsPages;
import dev.headgate.cluster.net.AdminGate;
import dev.headgate.cluster.net.AdminListener;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.cluster.policy.FilesDirectory;
import dev.headgate.cluster.policy.PolicyFeed;
import dev.headgate.cluster.policy.PolicySync;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.policy.NamedFiles;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The life of one node: lock the data directory, answer probes, start the roles one after another,
 * and undo it all in reverse. Its methods block, so no event loop may call them.
 */
final class NodeRuntime implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(NodeRuntime.class);

  private final Node node;
  private final Map<RoleName, Role> roles;
  private final Footing footing;
  private final Deployments parts;
  private final AtomicReference<@Nullable EarlyProbes> earlyProbes;

  private boolean closed;

  private NodeRuntime(
      Node node, Map<RoleName, Role> roles, Footing footing, @Nullable EarlyProbes earlyProbes) {
    this.node = node;
    this.roles = roles;
    this.footing = footing;
    this.parts = new Deployments(node.vertx());
    this.earlyProbes = new AtomicReference<>(earlyProbes);
  }

  static NodeRuntime open(NodeSettings settings, LongSupplier clockMicros) {
    Map<RoleName, Role> roles = chosenRoles(settings);
    NamedFiles files = FilesDirectory.of(settings, roles.keySet());
    DataDirectory directory = DataDirectory.open(settings.get(Settings.DATA_DIR));
    NativeCode.fallBackTo(directory.resolve(""));
    EarlyProbes earlyProbes = null;
    Footing footing = null;
    try {
      Member self =
          new Member(
              UUID.randomUUID().toString(), NodeName.of(settings), roles.keySet(), Member.PROTOCOL);
      if (settings.isGiven(Settings.CLUSTER_BIND)) {
        ClusteredFooting.requireSecrets(settings, self);
      }
      Lineage lineage = new Lineage(directory, self.name(), Instant.now());
      AdminGate gate = new AdminGate(settings, directory, clockMicros);
      if (settings.isGiven(Settings.CLUSTER_BIND) && servesProbes(settings, self)) {
        earlyProbes = EarlyProbes.open(settings, gate);
      }
      footing = Footing.open(settings, self, lineage);
      Vertx vertx = footing.vertx();
      PolicyFeed policies = new PolicyFeed(vertx, lineage.identity().keyHasher(), files);
      policies.start().await();
      policies.follow(active -> notePolicy(vertx, lineage, active));
      Readiness readiness = new Readiness();
      AdminListener listener = new AdminListener(settings, readiness, gate);
      Node node =
          new Node(
              vertx,
              settings,
              clockMicros,
              directory,
              footing.cluster(),
              new Health(),
              policies,
              readiness,
              new AuditLog(
                  settings.get(Settings.AUDIT_DIR).orElse(directory.resolve("")),
                  clockMicros,
                  directory.deferred()),
              new Metrics(),
              listener,
              new Services());
      NodeStatus.serve(node).await();
      FailedSignIns.audit(node);
      return new NodeRuntime(node, roles, footing, earlyProbes);
    } catch (RuntimeException e) {
      if (earlyProbes != null) {
        earlyProbes.close();
      }
      if (footing != null) {
        footing.close();
      }
      directory.close();
      throw e;
    }
  }

  Node node() {
    return node;
  }

  /** Returns once every role serves and there is a policy, or the node must start over. */
  void start() {
    endEarlyProbes();
    if (servesProbes(node.settings(), node.cluster().self())) {
      node.vertx().deployVerticle(node.adminListener()).await();
    }
    for (Supplier<Future<?>> step : stepsOfStarting()) {
      if (!endsFirst(step.get())) {
        return;
      }
    }
    node.readiness().markReady();
    log.info("Ready: {}", describe());
  }

  private List<Supplier<Future<?>>> stepsOfStarting() {
    return List.of(
        this::watchDisk,
        () -> parts.add(() -> PolicySync.deploy(node)),
        () -> parts.add(() -> Bans.deploy(node)),
        this::serveMetrics,
        () -> deploy(RoleName.LIMITER),
        this::deployCounting,
        () -> deploy(RoleName.ANALYTICS),
        () -> deploy(RoleName.ADMIN),
        this::firstPolicy,
        () -> deploy(RoleName.RULES));
  }

  private Future<?> deploy(RoleName name) {
    Role role = roles.get(name);
    return role == null ? Future.succeededFuture() : parts.add(() -> role.deploy(node));
  }

  private Future<?> watchDisk() {
    DataDirectory data = node.dataDirectory();
    return parts.add(() -> DiskWatch.deploy(node.vertx(), data.resolve(""), data.deferred()));
  }

  private Future<?> serveMetrics() {
    MetricsPages.serve(node);
    return Future.succeededFuture();
  }

  private Future<?> deployCounting() {
    return node.cluster().isClustered()
        ? parts.add(() -> node.vertx().deployVerticle(new CountingVerticle(node)))
        : Future.succeededFuture();
  }

  private Future<?> firstPolicy() {
    if (node.policies().current().isEmpty()) {
      log.info(
          "Waiting for a policy, which only the admin role can give{}",
          node.cluster().isClustered() ? "" : "; to reach one, add --cluster-bind and --join");
    }
    return node.policies().firstPolicy();
  }

  /** Waits until the cluster wants this node to stop and join again, and gives the reason. */
  String awaitStartOver() {
    return footing.startOver().await();
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    endEarlyProbes();
    node.readiness().markDraining();
    parts.undeployAll(node.settings().get(Settings.DRAIN_TIMEOUT).plus(Steps.MARGIN));
    footing.close();
    node.metrics().close();
    node.audit().close();
    node.dataDirectory().close();
  }

  private static Map<RoleName, Role> chosenRoles(NodeSettings settings) {
    Map<RoleName, Role> roles = new EnumMap<>(RoleName.class);
    ServiceLoader.load(Role.class).forEach(role -> roles.put(role.name(), role));
    Set<RoleName> wanted = settings.get(Settings.ROLES).orElse(Set.copyOf(roles.keySet()));
    for (RoleName name : wanted) {
      if (!roles.containsKey(name)) {
        throw new StartupException("this jar has no " + name + " role, only " + roles.keySet());
      }
    }
    roles.keySet().retainAll(wanted);
    return roles;
  }

  private static void notePolicy(Vertx vertx, Lineage lineage, ActivePolicy active) {
    if (!lineage.past().hasPolicy() && !active.revision().policy().isEmpty()) {
      vertx.executeBlocking(Executors.callable(lineage::notePolicy), false);
    }
  }

  /** Waits for a step of starting, which may never end if the node must start over. */
  private boolean endsFirst(Future<?> step) {
    Promise<Boolean> first = Promise.promise();
    step.onComplete(done -> first.tryComplete(true), first::tryFail);
    footing.startOver().onSuccess(reason -> first.tryComplete(false));
    return first.future().await();
  }

  private void endEarlyProbes() {
    EarlyProbes open = earlyProbes.getAndSet(null);
    if (open != null) {
      open.close();
    }
  }

  private static boolean servesProbes(NodeSettings settings, Member self) {
    return self.has(RoleName.ADMIN) || settings.isGiven(Settings.ADMIN_LISTEN);
  }

  private String describe() {
    List<String> parts = new ArrayList<>();
    if (roles.containsKey(RoleName.RULES)) {
      node.settings().get(Settings.LISTEN).ifPresent(at -> parts.add("proxy on " + at));
      node.settings().get(Settings.CHECK_LISTEN).ifPresent(at -> parts.add("checks on " + at));
    }
    if (servesProbes(node.settings(), node.cluster().self())) {
      parts.add("admin on " + node.settings().get(Settings.ADMIN_LISTEN));
    }
    parts.add("roles " + roles.keySet());
    node.settings().get(Settings.CLUSTER_BIND).ifPresent(at -> parts.add("cluster on " + at));
    parts.add("transport " + footing.built().transport());
    return String.join(", ", parts);
  }
}
