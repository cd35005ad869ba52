package dev.headgate.cluster.launch;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.Role;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.Services;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.audit.AuditLog;
import dev.headgate.cluster.bans.Bans;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.NodeIdentity;
import dev.headgate.cluster.membership.Health;
import dev.headgate.cluster.membership.LoneCluster;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.cluster.net.AdminGate;
import dev.headgate.cluster.net.AdminListener;
import dev.headgate.cluster.policy.PolicyFeed;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The life of one node: lock the data directory, answer probes, start the roles one after another,
 * and undo it all in reverse. Its methods block, so no event loop may call them.
 */
final class NodeRuntime implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(NodeRuntime.class);

  /** What each step of stopping may take beyond the time given to requests in flight. */
  private static final Duration STOP_MARGIN = Duration.ofSeconds(3);

  private final Node node;
  private final Map<RoleName, Role> roles;
  private final String transport;
  private final Deque<String> deploymentsNewestFirst = new ConcurrentLinkedDeque<>();
  private boolean closed;

  private NodeRuntime(Node node, Map<RoleName, Role> roles, String transport) {
    this.node = node;
    this.roles = roles;
    this.transport = transport;
  }

  static NodeRuntime open(NodeSettings settings, LongSupplier clockMicros) {
    Map<RoleName, Role> roles = chosenRoles(settings);
    DataDirectory directory = DataDirectory.open(settings.get(Settings.DATA_DIR));
    try {
      NodeIdentity identity = NodeIdentity.loadOrCreate(directory);
      AdminGate gate = new AdminGate(settings, directory, clockMicros);
      Transports.Built built = Transports.buildVertx(settings);
      Vertx vertx = built.vertx();
      PolicyFeed policies = new PolicyFeed(vertx, identity.keyHasher());
      policies.start().await();
      Member self =
          new Member(UUID.randomUUID().toString(), name(settings), roles.keySet(), Member.PROTOCOL);
      Readiness readiness = new Readiness();
      AdminListener listener = new AdminListener(settings, readiness, gate);
      Node node =
          new Node(
              vertx,
              settings,
              clockMicros,
              directory,
              new LoneCluster(vertx, identity, self),
              new Health(),
              policies,
              readiness,
              new AuditLog(directory, clockMicros),
              new Metrics(),
              listener,
              new Services());
      return new NodeRuntime(node, roles, built.transport());
    } catch (RuntimeException e) {
      directory.close();
      throw e;
    }
  }

  Node node() {
    return node;
  }

  /** Returns once every role serves and there is a policy. */
  void start() {
    if (servesProbes()) {
      node.vertx().deployVerticle(node.adminListener()).await();
    }
    if (!roles.containsKey(RoleName.ADMIN) && node.policies().current().isEmpty()) {
      log.warn("Waiting for a policy, which only the admin role can give");
    }
    deploymentsNewestFirst.push(Bans.deploy(node).await());
    for (Role role : roles.values()) {
      deploymentsNewestFirst.push(role.deploy(node).await());
    }
    node.policies().firstPolicy().await();
    node.readiness().markReady();
    log.info("Ready: {}", describe());
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    node.readiness().markDraining();
    Duration drain = node.settings().get(Settings.DRAIN_TIMEOUT).plus(STOP_MARGIN);
    for (String deployment : deploymentsNewestFirst) {
      finish(node.vertx().undeploy(deployment), drain);
    }
    finish(node.vertx().close(), STOP_MARGIN);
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

  private static String name(NodeSettings settings) {
    return settings.get(Settings.NODE_NAME).orElse(settings.get(Settings.LISTEN).toString());
  }

  private boolean servesProbes() {
    return roles.containsKey(RoleName.ADMIN) || node.settings().isGiven(Settings.ADMIN_LISTEN);
  }

  private String describe() {
    List<String> parts = new ArrayList<>();
    if (roles.containsKey(RoleName.RULES)) {
      parts.add("proxy on " + node.settings().get(Settings.LISTEN));
    }
    if (servesProbes()) {
      parts.add("admin on " + node.settings().get(Settings.ADMIN_LISTEN));
    }
    parts.add("roles " + roles.keySet());
    parts.add("transport " + transport);
    return String.join(", ", parts);
  }

  /** A step that fails or hangs must not keep the later ones from their turn. */
  private static void finish(Future<Void> step, Duration limit) {
    try {
      step.toCompletionStage().toCompletableFuture().get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      log.warn("A part of the node did not stop cleanly: {}", e.toString());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
