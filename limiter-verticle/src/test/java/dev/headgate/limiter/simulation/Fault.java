package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.MILLI;
import static dev.headgate.limiter.simulation.Timeline.SECOND;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;

/** What goes wrong in a run. In every run the nodes' clocks are up to two hours apart. */
enum Fault {
  NONE(Harm.NONE),
  DELAY(Harm.NONE),
  FLOOD(Harm.NONE),
  JOIN(Harm.NONE),
  STOP(Harm.NONE),
  LOSS(Harm.FALLBACK),
  PAUSE(Harm.FALLBACK),
  BUS_BLOCK(Harm.FALLBACK),
  ONE_WAY_BLOCK(Harm.FALLBACK),
  CRASH(Harm.LOST_COUNTS),
  FREEZE(Harm.LOST_COUNTS),
  SPLIT(Harm.LOST_COUNTS),
  SEVERAL_CRASHES(Harm.LOST_PARTITIONS),
  MIXED(Harm.LOST_PARTITIONS);

  /** The worst that a fault may do. Each includes those before it. */
  enum Harm {
    NONE,
    /** Nodes count for an owner, and pay it afterwards. */
    FALLBACK,
    /** Some of what passes during the fault, or just before, is never counted. */
    LOST_COUNTS,
    /** An owner and its standby are both gone. */
    LOST_PARTITIONS
  }

  static final long FLOODED_TURN_MICROS = 600 * MILLI;
  static final long MAX_DELAY_MICROS = 80 * MILLI;
  static final long MAX_SLOT_HOLD_MICROS = 2 * SECOND;

  private final Harm harm;

  Fault(Harm harm) {
    this.harm = harm;
  }

  boolean doesAtMost(Harm worst) {
    return harm.compareTo(worst) <= 0;
  }

  /** Whether every reply arrives, however late. */
  boolean keepsReplies() {
    return harm == Harm.NONE || this == PAUSE || this == LOSS;
  }

  boolean movesPartitions() {
    return this == JOIN || this == STOP || !doesAtMost(Harm.FALLBACK);
  }

  /** Starts the fault, and gives the time after which its cause is gone. */
  long inject(Timeline time, SimulatedCluster cluster) {
    Network network = cluster.network();
    long brief = time.between(300, 2_900) * MILLI;
    long lasting = time.between(3_000, 9_000) * MILLI;
    return switch (this) {
      case NONE -> brief;
      case DELAY -> {
        long delay = time.between(10 * MILLI, MAX_DELAY_MICROS);
        time.note("messages take %d ms".formatted(delay / MILLI));
        network.delay(delay);
        yield until(time, brief, () -> network.delay(0));
      }
      case LOSS -> {
        time.note("5% of packets are lost");
        network.lose(0.05);
        yield until(time, lasting, () -> network.lose(0));
      }
      case FLOOD -> {
        time.note("every node is flooded");
        cluster.nodes().forEach(node -> node.flood(FLOODED_TURN_MICROS));
        yield until(time, brief + SECOND, () -> cluster.nodes().forEach(node -> node.flood(0)));
      }
      case JOIN -> {
        cluster.join(List.of(SimulatedCluster.BOTH_ROLES));
        yield SECOND;
      }
      case STOP -> {
        long drain = MAX_SLOT_HOLD_MICROS + SECOND / 2;
        some(time, cluster.expendable(), 1).forEach(node -> cluster.stop(node, drain));
        yield drain + SECOND;
      }
      case PAUSE, FREEZE -> {
        long micros = this == PAUSE ? brief : lasting + SECOND;
        cluster.freeze(time.oneOf(cluster.nodes()), micros);
        yield micros;
      }
      case BUS_BLOCK, ONE_WAY_BLOCK -> {
        cluster.blockBus(aSide(time, cluster), lasting, this == BUS_BLOCK);
        yield lasting;
      }
      case SPLIT -> {
        cluster.split(aSide(time, cluster), lasting + 2 * SECOND);
        yield lasting + 2 * SECOND;
      }
      case CRASH, SEVERAL_CRASHES -> {
        some(time, cluster.expendable(), this == CRASH ? 1 : time.between(2, 4))
            .forEach(cluster::crash);
        yield 5 * SECOND;
      }
      case MIXED -> injectSeveral(time, cluster);
    };
  }

  private static long injectSeveral(Timeline time, SimulatedCluster cluster) {
    List<Fault> kinds = List.copyOf(EnumSet.complementOf(EnumSet.of(NONE, MIXED)));
    for (int i = 0; i < 3; i++) {
      Fault fault = time.oneOf(kinds);
      time.after(time.between(0, 3 * SECOND), () -> fault.inject(time, cluster));
    }
    return 14 * SECOND;
  }

  private static long until(Timeline time, long micros, Runnable end) {
    time.after(micros, end);
    time.after(micros, () -> time.note("that is over"));
    return micros;
  }

  private static List<SimulatedNode> aSide(Timeline time, SimulatedCluster cluster) {
    return some(time, cluster.nodes(), time.between(1, Math.max(1, cluster.nodes().size() / 2)));
  }

  private static List<SimulatedNode> some(Timeline time, List<SimulatedNode> nodes, long count) {
    List<SimulatedNode> left = new ArrayList<>(nodes);
    List<SimulatedNode> chosen = new ArrayList<>();
    while (chosen.size() < count && !left.isEmpty()) {
      chosen.add(left.remove((int) time.between(0, left.size() - 1)));
    }
    return chosen;
  }
}
