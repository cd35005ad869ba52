package dev.headgate.limiter.internal;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries an {@link Ownership}'s reports between limiters, one at a time to each peer. A report
 * that says nothing new is not sent. It runs on the worker.
 */
public final class ReportExchange {
  private static final Logger log = LoggerFactory.getLogger(ReportExchange.class);
  private static final long REPORT_MILLIS = 100;
  private static final long IDLE_REPORT_MILLIS = 4_000;
  private static final long REPLY_MILLIS = 3_000;
  private static final long LEAVE_MILLIS = 5_000;

  /** Time for the other nodes to read this one's last news, or they would take it for a crash. */
  private static final long LINGER_MILLIS = 300;

  private final Member self;
  private final Supplier<List<Member>> members;
  private final Loop worker;
  private final Ownership ownership;
  private final OwnedPartitions partitions;
  private final Map<Peer, Report> awaited = new HashMap<>();
  private final CoalescingTimer tick;
  private final Runnable onNewMembers;
  private int idleRounds;
  private List<Member> listed = List.of();
  private Consumer<Boolean> onStandby = hasStandby -> {};
  private @Nullable Promise<Void> left;

  ReportExchange(
      Member self,
      Supplier<List<Member>> members,
      Loop worker,
      Ownership ownership,
      OwnedPartitions partitions,
      Runnable onNewMembers) {
    this.onNewMembers = onNewMembers;
    this.tick = new CoalescingTimer(worker, REPORT_MILLIS, this::tick);
    this.self = self;
    this.members = members;
    this.worker = worker;
    this.ownership = ownership;
    this.partitions = partitions;
  }

  /** The listener is kept told whether another limiter holds copies of this one's counts. */
  public Future<Void> start(Consumer<Boolean> hasStandby) {
    onStandby = hasStandby;
    worker.schedule(IDLE_REPORT_MILLIS, this::reportAnyway);
    return worker
        .listen(self.address(Addresses.LIMITER_REPORTS), this::receive)
        .onSuccess(listening -> membersChanged());
  }

  /** Hands every partition to its next owner, or gives up after a while. */
  public Future<Void> leave() {
    Promise<Void> handedOver = Promise.promise();
    left = handedOver;
    ownership.leave();
    tellAll();
    checkLeft();
    worker.schedule(
        LEAVE_MILLIS,
        () -> {
          if (handedOver.tryComplete()) {
            log.warn("Stopping before every limiter has taken over its share of the counts");
          }
        });
    return handedOver
        .future()
        .andThen(done -> partitions.closeAll())
        .compose(
            closed ->
                Future.future(
                    over ->
                        worker.schedule(listed.size() > 1 ? LINGER_MILLIS : 0, over::complete)));
  }

  /** The sides of a split have met again. */
  public void healed() {
    partitions.startNewEpoch();
    membersChanged();
  }

  public void membersChanged() {
    readMembers();
    tellAll();
    // A node may have listed this one first, and missed its news since.
    onNewMembers.run();
  }

  /** For any thread: something has changed that a peer may need to hear of. */
  void reportSoon() {
    tick.arm();
  }

  private void readMembers() {
    partitions.fenceIfPaused(worker.nowMicros());
    List<Member> latest = members.get();
    if (!latest.equals(listed)) {
      listed = latest;
      ownership.limitersAre(
          latest.stream().filter(member -> member.has(RoleName.LIMITER)).toList());
    }
  }

  /** Finds out whether peers still answer, one at a time, and tidies up. */
  private void reportAnyway() {
    worker.schedule(IDLE_REPORT_MILLIS, this::reportAnyway);
    List<Peer> peers = List.copyOf(ownership.peers());
    if (!peers.isEmpty()) {
      peers.get(Math.floorMod(idleRounds++, peers.size())).needsReport();
    }
    tick();
  }

  private void tick() {
    readMembers();
    ownership.tick();
    onStandby.accept(ownership.hasStandby());
    tellAll();
    checkLeft();
  }

  private void receive(Delivery message) {
    Report report = Report.decode(message.body(), worker.nowMicros());
    readMembers();
    // The bus drops without a word what was sent before the peer listened. It held no counts.
    awaited.keySet().removeIf(peer -> peer.id().equals(report.sender()) && peer.epoch() == 0);
    Optional<BitSet> reply = ownership.receive(report);
    if (reply.isEmpty()) {
      message.fail("the sender is not in this node's cluster");
      return;
    }
    reportSoon();
    message.reply(new WireWriter().bits(reply.get()).toBuffer());
    ownership.peers().stream()
        .filter(
            peer -> ownership.owes(peer) && (peer.answers() || peer.id().equals(report.sender())))
        .forEach(this::report);
  }

  private void tellAll() {
    ownership.peers().forEach(this::report);
  }

  private void report(Peer peer) {
    if (awaited.containsKey(peer)) {
      return;
    }
    Report report = ownership.reportFor(peer);
    if (peer.knows(report)) {
      return;
    }
    awaited.put(peer, report);
    worker
        .request(
            peer.member().address(Addresses.LIMITER_REPORTS),
            report.encode(worker.nowMicros()),
            REPLY_MILLIS)
        .onComplete(
            (reply, failure) -> {
              if (!awaited.remove(peer, report)) {
                return;
              }
              if (failure != null) {
                ownership.lost(peer, report);
              } else {
                ownership.delivered(peer, report, new WireReader(reply).bits());
                if (ownership.peers().contains(peer) && (ownership.owes(peer) || report.isFull())) {
                  report(peer);
                }
              }
              reportSoon();
              checkLeft();
            });
  }

  private void checkLeft() {
    if (left != null && ownership.peers().stream().noneMatch(ownership::owes)) {
      left.tryComplete();
    }
  }
}
