package dev.headgate.limiter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.net.BusLoop;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Partitions;
import io.vertx.core.Context;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Limiters that form a real cluster inside the test's process. */
final class ClusterRig implements AutoCloseable {
  static final long HOUR_MICROS = 3_600_000_000L;

  private final List<EmbeddedNode> nodes = new ArrayList<>();
  private final Map<EmbeddedNode, Context> loops = new ConcurrentHashMap<>();

  static Limit perHour(long events) {
    return new Limit(
        Algorithm.SLIDING_WINDOW, events, HOUR_MICROS, events, 0, Limit.Alignment.FIRST_REQUEST);
  }

  /** Starts a node whose clock is so far ahead, and waits for it to have its partitions. */
  EmbeddedNode add(Duration ahead) {
    NodeClock clock = new NodeClock();
    ObjectNode policy = JsonNodeFactory.instance.objectNode();
    policy
        .putObject("global")
        .put("limiter_timeout", "10m") // Longer than any wait here, so that no stall goes unseen.
        .put("write_interval", "1h")
        .put("read_interval", "1h");
    EmbeddedNode.Builder builder =
        EmbeddedNode.builder()
            .clock(() -> clock.getAsLong() + ahead.toNanos() / 1_000)
            .policy(policy);
    EmbeddedNode node =
        (nodes.isEmpty() ? builder.clustered() : builder.join(nodes.get(0))).start();
    nodes.add(node);
    loops.put(node, node.node().vertx().getOrCreateContext());
    settle();
    return node;
  }

  void stop(EmbeddedNode node) {
    nodes.remove(node);
    node.close();
    settle();
  }

  CompletableFuture<Outcome> send(EmbeddedNode node, Charge... charges) {
    CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    Context loop = loops.get(node);
    loop.runOnContext(
        now -> node.node().counters(loop).charge(List.of(charges), outcome::complete));
    return outcome.orTimeout(60, TimeUnit.SECONDS);
  }

  Outcome charge(EmbeddedNode node, Charge... charges) {
    return send(node, charges).join();
  }

  /** Holds up every event loop of the node that serves requests. */
  <T> T whileBlocked(EmbeddedNode node, Supplier<T> action) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    try {
      for (Executor loop : BusLoop.others(node.node().vertx())) {
        CompletableFuture<Void> blocked = new CompletableFuture<>();
        loop.execute(
            () -> {
              blocked.complete(null);
              over.join();
            });
        blocked.join();
      }
      return action.get();
    } finally {
      over.complete(null);
    }
  }

  long used(EmbeddedNode node, Charge charge) {
    Charge look = charge.again(0, Mode.PEEK);
    assertThat(charge(node, look)).isEqualTo(Outcome.PASSED);
    return look.used();
  }

  /** A new key that the node owns. */
  long keyOf(EmbeddedNode node) {
    Owner owner = node.node().services().find(Owner.class).orElseThrow();
    return ThreadLocalRandom.current()
        .longs(10_000)
        .filter(
            key ->
                owner.charge(0, List.of(new Charge(0, key, perHour(1), 0, Mode.PEEK)))
                    == Outcome.PASSED)
        .findFirst()
        .orElseThrow();
  }

  static long metric(EmbeddedNode node, String name) {
    return (long) node.node().metrics().sum("headgate_" + name);
  }

  @Override
  public void close() {
    nodes.forEach(EmbeddedNode::close);
  }

  private void settle() {
    await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () ->
                nodes.stream()
                        .allMatch(
                            node ->
                                metric(node, "partitions_owned") > 0
                                    && !node.node().health().isDegraded())
                    && nodes.stream().mapToLong(node -> metric(node, "partitions_owned")).sum()
                        == Partitions.COUNT);
  }
}
