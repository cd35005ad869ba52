package dev.headgate.cluster.launch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.policy.Revision;
import dev.headgate.cluster.settings.HostPort;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Setting;
import dev.headgate.cluster.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * A node inside the caller's process, with the roles on the class path. It ignores the environment
 * and, unless told otherwise, uses free loopback ports and a temporary data directory. Its methods
 * block, so no event loop may call them.
 */
public final class EmbeddedNode implements AutoCloseable {
  private static final List<Secret> SHARED_SECRETS =
      List.of(Secret.CLUSTER_SECRET, Secret.ADMIN_TOKEN);

  private final NodeRuntime runtime;
  private final Path scratch;

  private EmbeddedNode(NodeRuntime runtime, Path scratch) {
    this.runtime = runtime;
    this.scratch = scratch;
  }

  public static Builder builder() {
    LibraryFlags.apply();
    return new Builder();
  }

  public Node node() {
    return runtime.node();
  }

  public HostPort proxyAddress() {
    return node().settings().get(Settings.LISTEN).orElseThrow();
  }

  public HostPort adminAddress() {
    return node().settings().get(Settings.ADMIN_LISTEN);
  }

  /** Where others join a node that was built as clustered. */
  public HostPort clusterAddress() {
    return node().settings().get(Settings.CLUSTER_BIND).orElseThrow();
  }

  /** Makes a policy the next revision, and returns once it is enforced. */
  public void deploy(JsonNode policy) {
    long last = node().policies().current().map(active -> active.revision().number()).orElse(0L);
    node().policies().announce(Revision.of(last + 1, node().now(), "embedded", "", policy)).await();
  }

  /** Drains and stops the node. */
  @Override
  public synchronized void close() {
    runtime.close();
    delete(scratch);
  }

  private static void delete(Path folder) {
    if (!Files.exists(folder)) {
      return;
    }
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Gathers what the node starts with. */
  public static final class Builder {
    private final Map<Setting<?>, String> flags =
        new HashMap<>(Map.of(Settings.LISTEN, "127.0.0.1:0", Settings.ADMIN_LISTEN, "127.0.0.1:0"));
    private final List<Consumer<EmbeddedNode>> beforeRoles = new ArrayList<>();
    private final Map<String, String> secrets = new HashMap<>();
    private LongSupplier clockMicros = new NodeClock();

    private Builder() {}

    /** Sets a value as its flag would. */
    public Builder set(Setting<?> setting, Object value) {
      flags.put(setting, value.toString());
      return this;
    }

    /** Sets a secret as its environment variable would. */
    public Builder secret(Secret secret, String value) {
      secrets.put(secret.variable(), value);
      return this;
    }

    /**
     * Founds a cluster on loopback, with random secrets unless they are set. Unlike a node that has
     * a process to itself, this one does not start over to give way to an older cluster.
     */
    public Builder clustered() {
      flags.putIfAbsent(Settings.CLUSTER_BIND, "127.0.0.1:0");
      SHARED_SECRETS.forEach(
          secret -> secrets.putIfAbsent(secret.variable(), UUID.randomUUID().toString()));
      return this;
    }

    /** Joins the cluster of a running node, with its secrets. */
    public Builder join(EmbeddedNode member) {
      for (Secret secret : SHARED_SECRETS) {
        member
            .node()
            .settings()
            .secret(secret)
            .ifPresent(value -> secrets.putIfAbsent(secret.variable(), value));
      }
      return set(Settings.JOIN, member.clusterAddress()).clustered();
    }

    public Builder clock(LongSupplier clockMicros) {
      this.clockMicros = clockMicros;
      return this;
    }

    /** Stands in for a role that is not on the class path, such as the limiter's counters. */
    public <T> Builder provide(Class<T> type, T service) {
      beforeRoles.add(embedded -> embedded.node().services().provide(type, service));
      return this;
    }

    /** The first policy, in place of {@code --policy} or {@code --limit}. */
    public Builder policy(JsonNode policy) {
      beforeRoles.add(embedded -> embedded.deploy(policy));
      return this;
    }

    /** Returns once the node is ready. */
    public EmbeddedNode start() {
      EmbeddedNode embedded = open();
      boolean started = false;
      try {
        beforeRoles.forEach(step -> step.accept(embedded));
        embedded.runtime.start();
        started = true;
        return embedded;
      } finally {
        if (!started) {
          embedded.close();
        }
      }
    }

    private EmbeddedNode open() {
      Path scratch;
      try {
        scratch = Files.createTempDirectory("headgate-");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      Map<Setting<?>, String> all = new HashMap<>(flags);
      all.putIfAbsent(Settings.DATA_DIR, scratch.toString());
      try {
        NodeSettings settings = NodeSettings.load(all, secrets, null);
        return new EmbeddedNode(NodeRuntime.open(settings, clockMicros), scratch);
      } catch (RuntimeException e) {
        delete(scratch);
        throw e;
      }
    }
  }
}
