package dev.headgate.limiter.simulation;

import dev.headgate.cluster.RoleName;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.engine.policy.Global.Distribution;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The nodes, and Hazelcast's part in their lives: it drops a silent member after 4 to 5 s, merges
 * the sides of a split a little after they can talk again, and tells each node at its own time.
 */
final class SimulatedCluster {
  static final Set<RoleName> BOTH_ROLES = Set.of(RoleName.RULES, RoleName.LIMITER);

  private final Timeline time;
  private final Network network;
  private final Distribution terms;
  private final List<SimulatedNode> nodes = new ArrayList<>();
  private final Set<SimulatedNode> gone = new HashSet<>();
  private final Map<SimulatedNode, Integer> sides = new HashMap<>();
  private int splits;

  SimulatedCluster(Timeline time, Distribution terms) {
    this.time = time;
    this.network = new Network(time);
    this.terms = terms;
  }

  Network network() {
    return network;
  }

  List<SimulatedNode> nodes(Predicate<SimulatedNode> which) {
    return nodes.stream().filter(SimulatedNode::isAlive).filter(which).toList();
  }

  List<SimulatedNode> nodes() {
    return nodes(any -> true);
  }

  /** One node is spared, so that there is always a limiter and somewhere to send requests. */
  List<SimulatedNode> expendable() {
    return nodes(node -> node.number() > 1 && node.isReady() && !node.isStopping());
  }

  long fallbacks() {
    return nodes.stream().mapToLong(SimulatedNode::fallbacks).sum();
  }

  boolean isHealthy() {
    return nodes().stream().allMatch(node -> node.isReady() && !node.client().isDegraded())
        && nodes().stream().mapToInt(SimulatedNode::ownedPartitions).sum() == Partitions.COUNT;
  }

  void join(List<Set<RoleName>> rolesOfEach) {
    List<SimulatedNode> joined = new ArrayList<>();
    for (Set<RoleName> roles : rolesOfEach) {
      SimulatedNode node = new SimulatedNode(time, network, nodes.size() + 1, roles, terms);
      time.note(node + " joins as " + new TreeSet<>(roles));
      nodes.add(node);
      joined.add(node);
    }
    // A node is listed before its roles serve.
    for (SimulatedNode node : joined) {
      node.see(viewOf(node), false);
      time.after(time.between(50, 150) * Timeline.MILLI, node::start);
    }
    tellAll(false);
  }

  void stop(SimulatedNode node, long drainMicros) {
    time.note(node + " stops");
    node.drain();
    time.after(drainMicros, () -> node.stop(() -> remove(node, 0)));
  }

  void crash(SimulatedNode node) {
    time.note(node + " crashes");
    remove(node, time.between(100, 4_500) * Timeline.MILLI);
  }

  /** The others drop a node that is frozen for long. It finds that out after it has thawed. */
  void freeze(SimulatedNode node, long micros) {
    time.note("%s freezes for %d ms".formatted(node, micros / Timeline.MILLI));
    node.freeze(micros);
    separate(List.of(node), micros);
  }

  void split(List<SimulatedNode> side, long micros) {
    blockBus(side, micros, true);
    time.note("so is Hazelcast's port");
    separate(side, micros);
  }

  void blockBus(List<SimulatedNode> side, long micros, boolean bothWays) {
    time.note(
        "the bus is blocked from %s%s for %d ms"
            .formatted(side, bothWays ? " and back" : "", micros / Timeline.MILLI));
    for (SimulatedNode other : nodes(node -> !side.contains(node))) {
      for (SimulatedNode node : side) {
        network.block(node, other, micros);
        network.block(other, node, bothWays ? micros : 0);
      }
    }
  }

  private void separate(List<SimulatedNode> side, long micros) {
    long noticed = time.between(4_000, 5_000) * Timeline.MILLI;
    if (micros < noticed) {
      return;
    }
    int split = ++splits;
    time.after(
        noticed,
        () -> {
          time.note(side + " dropped from the member list");
          side.forEach(node -> sides.put(node, split));
          tellAll(false);
        });
    time.after(
        micros + time.between(1_500, 3_000) * Timeline.MILLI,
        () -> {
          time.note(side + " merged");
          side.forEach(node -> sides.remove(node, split));
          tellAll(true);
        });
  }

  private void remove(SimulatedNode node, long noticedMicros) {
    node.kill();
    time.after(
        noticedMicros,
        () -> {
          time.note(node + " dropped from the member list");
          gone.add(node);
          tellAll(false);
        });
  }

  private void tellAll(boolean merged) {
    for (SimulatedNode node : nodes()) {
      long frozen = node.frozenUntilMicros() - time.now();
      long late = frozen > 0 ? frozen + time.between(0, Timeline.SECOND) : 0;
      time.after(late + time.between(0, 30_000), () -> node.see(viewOf(node), merged));
    }
  }

  private List<SimulatedNode> viewOf(SimulatedNode node) {
    return nodes.stream()
        .filter(other -> !gone.contains(other) && Objects.equals(sides.get(other), sides.get(node)))
        .toList();
  }
}
