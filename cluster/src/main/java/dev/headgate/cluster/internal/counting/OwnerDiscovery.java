package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.engine.policy.Global.Distribution;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node's {@link Routes} by asking each limiter what it serves. Routes are only hints, since
 * a limiter turns away what is not its own. It runs on one event loop, and other threads may call
 * whatever is not private.
 */
final class OwnerDiscovery {

  private static final long ROUND_MILLIS = 200;
  private static final long HURRIED_ROUND_MILLIS = 5;
  private static final long HURRY_MICROS = 1_000_000;
  private static final long MIN_PROBE_TIMEOUT_MILLIS = 1_000;

  private static final class Limiter {
    final Member member;
    final SilenceLog silences;
    Standing standing = Standing.none();
    Route route;
    boolean silent;
    boolean asked;

    Limiter(Member member) {
      this.member = member;
      this.silences = new SilenceLog(member.name());
      this.route = Route.to(member, 0, null);
    }
  }

  private final Member self;
  private final Loop loop;
  private final @Nullable Owner localOwner;
  private final Supplier<Distribution> terms;
  private final Map<String, Limiter> limiters = new LinkedHashMap<>();
  private final AtomicBoolean hurried = new AtomicBoolean();
  private final Promise<Void> settled = Promise.promise();
  private volatile Routes routes;
  private long hurryUntilMicros;
  private int rulesNodes;

  OwnerDiscovery(Member self, Loop loop, @Nullable Owner localOwner, Supplier<Distribution> terms) {
    this.self = self;
    this.loop = loop;
    this.localOwner = localOwner;
    this.terms = terms;
    this.routes = Routes.unknown(loop.nowMicros());
  }

  void start() {
    loop.schedule(ROUND_MILLIS, this::start);
    probeAll();
  }

  /** Succeeds once every partition has an owner, or it is known that there is no limiter. */
  Future<Void> settled() {
    return settled.future();
  }

  Routes routes() {
    return routes;
  }

  /** Asks often for a while, since partitions are changing hands. */
  void hurry() {
    if (hurried.compareAndSet(false, true)) {
      loop.execute(
          () -> {
            hurryUntilMicros = loop.nowMicros() + HURRY_MICROS;
            probeInAHurry();
          });
    }
  }

  /** Bypasses an owner until it answers a probe. */
  void timedOut(Route owner) {
    loop.execute(
        () -> {
          Limiter limiter = limiters.get(owner.memberId());
          if (limiter != null && !limiter.silent) {
            bypass(limiter);
            probe(limiter);
          }
        });
  }

  void membersAre(List<Member> members) {
    limiters.values().removeIf(limiter -> !members.contains(limiter.member));
    for (Member member : members) {
      if (member.has(RoleName.LIMITER)) {
        limiters.computeIfAbsent(member.id(), id -> new Limiter(member));
      }
    }
    rulesNodes = (int) members.stream().filter(member -> member.has(RoleName.RULES)).count();
    publish();
    hurry();
  }

  private void probeInAHurry() {
    probeAll();
    loop.schedule(
        HURRIED_ROUND_MILLIS,
        () -> {
          if (routes.isWhole() || loop.nowMicros() - hurryUntilMicros > 0) {
            hurried.set(false);
          } else {
            probeInAHurry();
          }
        });
  }

  private void probeAll() {
    List.copyOf(limiters.values()).forEach(this::probe);
  }

  /**
   * A limiter is listed before it listens, and the bus drops what comes too early without a word.
   * So until it has answered, no probe waits for the one before, and no timeout counts.
   */
  private void probe(Limiter limiter) {
    if (limiter.standing.equals(Standing.none())) {
      ask(limiter).onSuccess(standing -> heard(limiter, standing));
    } else if (!limiter.asked) {
      limiter.asked = true;
      ask(limiter)
          .onComplete(done -> limiter.asked = false)
          .onComplete(standing -> heard(limiter, standing), failure -> missed(limiter, failure));
    }
  }

  private Future<Standing> ask(Limiter limiter) {
    long timeout = Math.max(MIN_PROBE_TIMEOUT_MILLIS, terms.get().limiterTimeout().toMillis());
    return loop.request(limiter.member.address(Addresses.STANDING), Buffer.buffer(), timeout)
        .map(Standing::decode)
        .onSuccess(standing -> limiter.silences.answered(loop.nowMicros()));
  }

  private void missed(Limiter limiter, Throwable failure) {
    if (failure instanceof TimeoutException) {
      bypass(limiter);
    } else if (!limiter.silent) {
      heard(limiter, Standing.none()); // It has stopped.
    }
  }

  private void heard(Limiter limiter, Standing standing) {
    if (!limiter.silent && standing.equals(limiter.standing)) {
      return;
    }
    if (standing.epoch() != limiter.route.epoch()) {

      limiter.route =
          Route.to(limiter.member, standing.epoch(), isHere(limiter) ? localOwner : null);
    }
    limiter.standing = standing;
    limiter.silent = false;
    publish();
    hurry();
  }

  /** The limiter in this process is called directly, so its slow probes are no fault. */
  private void bypass(Limiter limiter) {
    limiter.silent = true;
    publish();
    if (limiters.containsValue(limiter) && !isHere(limiter)) {
      limiter.silences.silent(loop.nowMicros());
    }
  }

  private boolean isHere(Limiter limiter) {
    return limiter.member.equals(self);
  }

  private void publish() {
    Route[] owners = new Route[Partitions.COUNT];
    Arrays.setAll(owners, this::ownerOf);
    List<Route> listed = limiters.values().stream().map(limiter -> limiter.route).toList();
    routes = routes.next(owners, listed, rulesNodes, loop.nowMicros());
    if (routes.isWhole() || limiters.isEmpty()) {
      settled.tryComplete();
    }
  }

  private Route ownerOf(int partition) {
    Route otherwise = limiters.isEmpty() ? Route.FAILED : Route.PENDING;
    for (Limiter limiter : limiters.values()) {
      if (limiter.standing.open().get(partition)) {
        if (!limiter.silent || !limiter.route.isRemote()) {
          return limiter.route;
        }
        otherwise = Route.FAILED;
      }
    }
    return otherwise;
  }
}
