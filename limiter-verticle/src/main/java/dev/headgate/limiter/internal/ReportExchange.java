package dev.headgate.limiter.internal;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries an {@link Ownership}'s reports between limiters, one at a time to each peer. Every method
 * is called on the worker.
 */
public final class ReportExchange {
  private static final Logger log = LoggerFactory.getLogger(ReportExchange.class);
  private static final long REPORT_MILLIS = 100;
  private static final long REPLY_MILLIS = 3_000;
  private static final long LEAVE_MILLIS = 5_000;

  private final Member self;
  private final Supplier<List<Member>> members;
  private final Loop worker;
  private final Ownership ownership;
  private final OwnedPartitions partitions;
  private final Map<Peer, Report> awaited = new HashMap<>();
  private final Set<Peer> withNews = new HashSet<>();
  private Consumer<Boolean> onStandby = hasStandby -> {};
  private @Nullable Promise<Void> left;

  ReportExchange(
      Member self,
      Supplier<List<Member>> members,
      Loop worker,
      Ownership ownership,
      OwnedPartitions partitions) {
    this.self = self;
    this.members = members;
    this.worker = worker;
    this.ownership = ownership;
    this.partitions = partitions;
  }

  /** The listener is kept told whether another limiter holds copies of this one's counts. */
  public Future<Void> start(Consumer<Boolean> hasStandby) {
    onStandby = hasStandby;
    worker.schedule(REPORT_MILLIS, this::tick);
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
    return handedOver.future().andThen(done -> partitions.closeAll());
  }

  /** The sides of a split have met again. */
  public void healed() {
    partitions.startNewEpoch();
    membersChanged();
  }

  public void membersChanged() {
    ownership.limitersAre(limiters());
    withNews.retainAll(ownership.peers());
    tellAll();
  }

  private List<Member> limiters() {
    return members.get().stream().filter(member -> member.has(RoleName.LIMITER)).toList();
  }

  private void tick() {
    worker.schedule(REPORT_MILLIS, this::tick);
    ownership.tick();
    onStandby.accept(ownership.hasStandby());
    ownership.peers().forEach(this::report);
    checkLeft();
  }

  private void receive(Delivery message) {
    Report report = Report.decode(message.body(), worker.nowMicros());
    ownership.limitersAre(limiters());
    // The bus drops without a word what was sent before the peer listened. It held no counts.
    awaited.keySet().removeIf(peer -> peer.id().equals(report.sender()) && peer.epoch() == 0);
    Optional<BitSet> reply = ownership.receive(report);
    if (reply.isEmpty()) {
      message.fail("the sender is not in this node's cluster");
      return;
    }
    message.reply(new WireWriter().bits(reply.get()).toBuffer());
    ownership.peers().stream()
        .filter(
            peer -> ownership.owes(peer) && (peer.answers() || peer.id().equals(report.sender())))
        .forEach(this::report);
  }

  private void tellAll() {
    withNews.addAll(ownership.peers());
    ownership.peers().forEach(this::report);
  }

  private void report(Peer peer) {
    if (awaited.containsKey(peer)) {
      return;
    }
    withNews.remove(peer);
    Report report = ownership.reportFor(peer);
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
                if (ownership.peers().contains(peer)
                    && (withNews.contains(peer) || ownership.owes(peer) || report.isFull())) {
                  report(peer);
                }
              }
              checkLeft();
            });
  }

  private void checkLeft() {
    if (left != null && ownership.peers().stream().noneMatch(ownership::owes)) {
      left.tryComplete();
    }
  }
}
