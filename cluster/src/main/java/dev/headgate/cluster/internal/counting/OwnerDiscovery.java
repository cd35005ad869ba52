package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Partitions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node's {@link Routes} by watching each limiter. Routes are only hints, since a limiter
 * turns away what is not its own. Limiters say when they have news, so a healthy cluster is seldom
 * probed. It runs on the bus's loop, except where a method says otherwise.
 */
final class OwnerDiscovery {
  private static final long IDLE_ROUND_MILLIS = 2_000;
  private static final long TROUBLED_ROUND_MILLIS = 200;
  private static final long HURRIED_ROUND_MILLIS = 5;
  private static final int EXPIRED_PER_ROUND = 4_096;

  private final CountingClient client;
  private final Member self;
  private final Loop loop;
  private final @Nullable Owner localOwner;
  private final Runnable onChange;
  private final Map<String, LimiterWatch> limiters = new LinkedHashMap<>();
  private final Set<Route> slow = ConcurrentHashMap.newKeySet();
  private final CoalescingTimer troubledRound;
  private final CoalescingTimer hurriedRound;
  private final Promise<Void> settled = Promise.promise();
  private volatile Routes routes;
  private int rulesNodes;

  OwnerDiscovery(
      CountingClient client,
      Member self,
      Loop loop,
      @Nullable Owner localOwner,
      Runnable onChange) {
    this.client = client;
    this.self = self;
    this.loop = loop;
    this.localOwner = localOwner;
    this.onChange = onChange;
    this.routes = Routes.unknown(loop.nowMicros());
    this.troubledRound = new CoalescingTimer(loop, TROUBLED_ROUND_MILLIS, this::probeInTrouble);
    this.hurriedRound = new CoalescingTimer(loop, HURRIED_ROUND_MILLIS, this::probeInAHurry);
  }

  Future<Void> start() {
    loop.schedule(IDLE_ROUND_MILLIS, this::probeTheQuietest);
    return loop.listen(self.address(Probe.NEWS), this::probeSender);
  }

  /**
   * Succeeds once every partition has an owner and the spent keys are here, or it is known that
   * there is no limiter.
   */
  Future<Void> settled() {
    return settled.future();
  }

  /** For any thread. */
  Routes routes() {
    return routes;
  }

  void membersAre(List<Member> members) {
    Map<String, LimiterWatch> gone = new HashMap<>(limiters);
    Set<Member> copiedFrom = sourcesOfSpentKeys(members);
    for (Member member : members) {
      if (member.has(RoleName.LIMITER)) {
        boolean here = member.equals(self);
        boolean copiesAll = copiedFrom.contains(member);
        if (gone.remove(member.id()) == null) {
          LimiterWatch limiter =
              new LimiterWatch(
                  member, client, loop, here ? localOwner : null, copiesAll, this::publish);
          limiters.put(member.id(), limiter);
          limiter.probe();
        }
      }
    }
    gone.values().forEach(LimiterWatch::close);
    limiters.keySet().removeAll(gone.keySet());
    rulesNodes = (int) members.stream().filter(member -> member.has(RoleName.RULES)).count();
    publish();
  }

  /** For any thread: a request waits for a partition that is changing hands. */
  void hurry() {
    hurriedRound.arm();
  }

  /** For any thread: a charge has waited for this owner for a quarter of its time. */
  void suspect(Route owner) {
    if (slow.add(owner)) {
      loop.execute(() -> checkHealth(owner));
    }
  }

  /**
   * The oldest other limiter has the longest memory. But in a rolling upgrade it has none, and the
   * last to join before this node does.
   */
  private Set<Member> sourcesOfSpentKeys(List<Member> members) {
    Set<Member> sources = new HashSet<>();
    Predicate<Member> other = member -> !member.equals(self);
    Predicate<Member> limiter = member -> member.has(RoleName.LIMITER);
    members.stream().filter(other.and(limiter)).findFirst().ifPresent(sources::add);
    members.stream()
        .takeWhile(other)
        .filter(limiter)
        .reduce((older, newer) -> newer)
        .ifPresent(sources::add);
    return sources;
  }

  /** The fault may be on this side, so a request should not wait for each owner in turn. */
  private void checkHealth(Route suspect) {
    slow.remove(suspect);
    long timeout = client.timeoutMicros();
    for (LimiterWatch limiter : limiters.values()) {
      Route route = limiter.route();
      if (route == suspect || loop.nowMicros() - route.heardMicros() > timeout / 8) {
        limiter.checkHealth();
      }
    }
  }

  private void probeSender(Delivery news) {
    LimiterWatch limiter = limiters.get(news.body().toString());
    if (limiter != null) {
      limiter.probe();
    }
  }

  /**
   * News can be lost, and a limiter can die while nobody charges it. One probe a round costs the
   * same in a cluster of any size, and one that fails has them all probed.
   */
  private void probeTheQuietest() {
    loop.schedule(IDLE_ROUND_MILLIS, this::probeTheQuietest);
    client.spentKeys().expire(loop.nowMicros(), EXPIRED_PER_ROUND);
    limiters.values().stream()
        .filter(limiter -> limiter.route().isRemote())
        .min(Comparator.comparingLong(LimiterWatch::probedMicros))
        .ifPresent(LimiterWatch::probe);
  }

  private void probeInTrouble() {
    probe(limiter -> !routes.isWhole() || !limiter.tellsOfNews());
    watchIfTroubled();
  }

  private void probeInAHurry() {
    probe(
        limiter ->
            limiter.route().isDoubted()
                || (!limiter.tellsOfNews() && limiter.route().epoch() != 0));
  }

  private void probe(Predicate<LimiterWatch> which) {
    limiters.values().stream().filter(which).toList().forEach(LimiterWatch::probe);
  }

  private void watchIfTroubled() {
    if (!routes.isWhole() || !limiters.values().stream().allMatch(LimiterWatch::tellsOfNews)) {
      troubledRound.arm();
    }
  }

  private void publish() {
    Route[] owners = new Route[Partitions.COUNT];
    Arrays.fill(owners, limiters.isEmpty() ? Route.FAILED : Route.PENDING);
    for (LimiterWatch limiter : limiters.values()) {
      Route route = limiter.route().isSilent() ? Route.FAILED : limiter.route();
      BitSet open = limiter.openPartitions();
      for (int at = open.nextSetBit(0); at >= 0; at = open.nextSetBit(at + 1)) {
        // Of two that claim a partition, the one that has it keeps it.
        if (!owners[at].isOwner() || (route.isOwner() && route == routes.ofPartition(at))) {
          owners[at] = route;
        }
      }
    }
    List<Route> listed = limiters.values().stream().map(LimiterWatch::route).toList();
    routes = routes.next(owners, listed, rulesNodes, loop.nowMicros());
    if (limiters.isEmpty()
        || (routes.isWhole() && limiters.values().stream().noneMatch(LimiterWatch::isCopying))) {
      settled.tryComplete();
    }
    watchIfTroubled();
    onChange.run();
  }
}
