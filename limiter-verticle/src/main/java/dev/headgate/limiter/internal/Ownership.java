package dev.headgate.limiter.internal;

import dev.headgate.cluster.counting.store.Backlog;
import dev.headgate.cluster.counting.store.Changes;
import dev.headgate.cluster.counting.store.Checkpoint;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.DamagedSnapshotException;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.limiter.internal.Handovers.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One limiter's part in deciding who serves what. It has no thread, timer or socket of its own.
 *
 * <p>Each limiter ranks those it has heard from. When a partition's owner changes in that ranking,
 * the limiter closes the partition, sends the owner whatever it has of it, and yields it. An owner
 * opens a partition once every other limiter in the cluster has yielded it. So two that list each
 * other never open the same partition, and an owner starts from the highest counts that anybody
 * has. A join, a stop, a crash, a late node's disk and the end of a split are all this one case.
 *
 * <p>A standby follows checkpoints only from the limiter that it has yielded to, in the epoch for
 * which it yielded, so an owner that wakes from a freeze overwrites nothing.
 */
final class Ownership {
  private static final Logger log = LoggerFactory.getLogger(Ownership.class);

  private final String self;
  private final CounterStore store;
  private final Changes changes;
  private final Backlog uncopied;
  private final OwnedPartitions partitions;
  private final Handovers progress;
  private final LongSupplier clockMicros;
  private final Map<String, Peer> peers = new LinkedHashMap<>();

  private long reports;
  private int nextToCopy;
  private boolean leaving;

  Ownership(
      String self,
      CounterStore store,
      Changes changes,
      OwnedPartitions partitions,
      KeyHasher hasher,
      LongSupplier clockMicros) {
    this.self = self;
    this.store = store;
    this.changes = changes;
    this.uncopied = changes.newBacklog();
    this.partitions = partitions;
    this.progress = new Handovers(self, hasher);
    this.clockMicros = clockMicros;
  }

  Collection<Peer> peers() {
    return List.copyOf(peers.values());
  }

  /** Whether another limiter holds copies of this one's counts. */
  boolean hasStandby() {
    return peers.values().stream().anyMatch(peer -> peer.serves() && peer.answers());
  }

  void limitersAre(List<Member> limiters) {
    peers.keySet().retainAll(limiters.stream().map(Member::id).collect(Collectors.toSet()));
    limiters.stream()
        .filter(member -> !member.id().equals(self))
        .forEach(member -> peers.computeIfAbsent(member.id(), id -> new Peer(member)));
    review();
  }

  void leave() {
    leaving = true;
    review();
  }

  /** Whether the peer is waiting for something that the next report would bring. */
  boolean owes(Peer peer) {
    for (int partition : partitionsOf(peer.id())) {
      if (!progress.isDone(partition)) {
        return true;
      }
    }
    return false;
  }

  /** Gathers what has changed, and tidies up. */
  void tick() {
    if (!peers.isEmpty()) {
      changes.collect();
    }
    review();

    BitSet open = partitions.standing().open();
    long now = clockMicros.getAsLong();
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      if (!open.get(partition) || progress.ranking().standby(partition).equals(Ranking.NOBODY)) {
        uncopied.clear(partition);
      }
      if (progress.mayDrop(partition, now)) {
        store.drop(partition);
        changes.renew(partition);
        progress.reach(partition, Stage.DROPPED);
      }
    }
  }

  /**
   * The next report for a peer. If it has counts, {@link #delivered} or {@link #lost} must follow.
   */
  Report reportFor(Peer peer) {
    long epoch = partitions.epoch();
    List<Checkpoint> handovers = new ArrayList<>();
    List<Checkpoint> copies = new ArrayList<>();
    BitSet yielded = new BitSet();
    int room = peer.answers() ? Report.FULL_BYTES : 0;
    for (int partition : partitionsOf(peer.id())) {
      if (!progress.isDone(partition) && room > 0) {
        partitions.close(partition);
        Checkpoint all = Checkpoint.ofWhole(store, partition, clockMicros.getAsLong());
        handovers.add(all);
        progress.reach(partition, Stage.SENT);
        room -= all.export().length;
        yielded.set(partition);
      } else {
        yielded.set(partition, progress.isDone(partition));
      }
    }
    // Each report starts where the last stopped, so a busy partition cannot starve the rest.
    int[] own = partitionsOf(self);
    for (int visited = 0; visited < own.length && room > 0; visited++) {
      nextToCopy = (nextToCopy + 1) % own.length;
      int partition = own[nextToCopy];
      if (isCopiedTo(peer, partition)) {
        for (Checkpoint copy : uncopied.take(partition, clockMicros.getAsLong())) {
          copies.add(copy);
          room -= copy.export().length;
        }
      }
    }
    return new Report(
        self, ++reports, epoch, leaving, peer.epoch(), yielded, handovers, copies, uncovered(peer));
  }

  /** Takes the peer's reply: the partitions for which it stands by, but has no copy to follow. */
  void delivered(Peer peer, Report report, BitSet uncovered) {
    peer.took(report);
    for (Checkpoint handover : report.handovers()) {
      int partition = handover.partition();
      if (progress.stage(partition) == Stage.SENT
          && progress.ranking().owner(partition).equals(peer.id())) {
        progress.reach(partition, Stage.HANDED_OVER);
      }
    }
    uncovered.stream().filter(partition -> isCopiedTo(peer, partition)).forEach(uncopied::addWhole);
  }

  void lost(Peer peer, Report report) {
    peer.missedReport();
    report.copies().forEach(copy -> uncopied.addWhole(copy.partition()));
  }

  /**
   * Acts on a report and gives the reply, or nothing if it is stale or from outside the cluster.
   */
  Optional<BitSet> receive(Report report) {
    Peer peer = peers.get(report.sender());
    if (peer == null || !peer.isNews(report)) {
      return Optional.empty();
    }
    if (report.epoch() != peer.epoch()) {
      Arrays.stream(partitionsOf(peer.id())).forEach(progress::startOver);
    }
    try {
      for (Checkpoint handover : report.handovers()) {
        takeOver(handover);
      }
      peer.hear(report);
      review();
      for (Checkpoint copy : report.copies()) {
        follow(peer, copy);
      }
    } catch (DamagedSnapshotException e) {
      log.error("Cannot read the counts of limiter {}: {}", peer.member().name(), e.getMessage());
      return Optional.empty();
    }
    // What a standby lacks is taken from its reply, since that is never out of date.
    BitSet lacked = report.uncovered();
    if (report.yourEpoch() != partitions.epoch() || lacked == null || !lacked.isEmpty()) {
      peer.needsReport();
    }
    return Optional.of(uncovered(peer));
  }

  private BitSet uncovered(Peer peer) {
    BitSet uncovered = new BitSet();
    for (int partition : partitionsOf(peer.id())) {
      uncovered.set(
          partition, progress.standsBy(partition) && progress.stage(partition) != Stage.FOLLOWED);
    }
    return uncovered;
  }

  /** If this limiter already knows of a better owner, the counts go on to that one. */
  private void takeOver(Checkpoint handover) throws DamagedSnapshotException {
    handover.mergeInto(store, clockMicros.getAsLong());
    progress.startOver(handover.partition());
  }

  private void follow(Peer peer, Checkpoint copy) throws DamagedSnapshotException {
    int partition = copy.partition();
    if (progress.ranking().owner(partition).equals(peer.id())
        && progress.standsBy(partition)
        && (copy.whole() || progress.stage(partition) == Stage.FOLLOWED)) {
      copy.mirrorInto(store, clockMicros.getAsLong());
      progress.reach(partition, Stage.FOLLOWED);
    }
  }

  private void review() {
    rank();
    long epoch = partitions.epoch();
    for (int partition : partitionsOf(self)) {
      if (!partitions.isOpen(partition)
          && peers.values().stream().allMatch(peer -> peer.hasYielded(partition, epoch))) {
        partitions.open(partition, epoch);
        changes.renew(partition);
      }
    }
  }

  private void rank() {
    Set<String> serving = new HashSet<>(leaving ? Set.of() : Set.of(self));
    peers.values().stream().filter(Peer::serves).forEach(peer -> serving.add(peer.id()));
    progress.rank(serving, clockMicros.getAsLong());
  }

  private boolean isCopiedTo(Peer peer, int partition) {
    return progress.ranking().owner(partition).equals(self)
        && progress.ranking().standby(partition).equals(peer.id())
        && partitions.isOpen(partition);
  }

  private int[] partitionsOf(String limiterId) {
    return progress.ranking().partitionsOf(limiterId);
  }
}
