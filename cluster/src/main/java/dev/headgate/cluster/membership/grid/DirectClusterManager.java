package dev.headgate.cluster.membership.grid;

import static java.util.Objects.requireNonNull;

import com.hazelcast.core.HazelcastInstance;
import dev.headgate.cluster.internal.net.BusLoop;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Completable;
import io.vertx.core.Context;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.spi.cluster.NodeInfo;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.core.spi.cluster.RegistrationListener;
import io.vertx.core.spi.cluster.RegistrationUpdateEvent;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Vert.x's manager, made to route a member's own addresses from the member list alone. The original
 * keeps every route in Hazelcast's maps, where a look-up stalls while any member is frozen, and
 * where a dead member's routes linger.
 */
final class DirectClusterManager extends HazelcastClusterManager {
  /** For a caller that is not on its context, such as a blocking task. */
  private static final long CALLER_MILLIS = 5;

  private final Function<String, Optional<Card>> cards;
  private final Runnable afterLeaving;
  private final Set<String> cachedByTheBus = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Vertx vertx;
  private volatile RegistrationListener bus = new RegistrationListener() {};

  DirectClusterManager(
      HazelcastInstance hazelcast, Function<String, Optional<Card>> cards, Runnable afterLeaving) {
    super(hazelcast);
    this.cards = cards;
    this.afterLeaving = afterLeaving;
  }

  /** Makes the bus look every address up again, which it would not do even after a split. */
  void forgetRoutes() {
    for (String address : List.copyOf(cachedByTheBus)) {
      cachedByTheBus.remove(address);
      bus.registrationsUpdated(new RegistrationUpdateEvent(address, List.of()));
    }
  }

  @Override
  public void leave(Completable<Void> done) {
    super.leave(
        (left, failure) ->
            new Thread(
                    () -> {
                      afterLeaving.run(); // It may block, and Vert.x's workers are closing.
                      done.complete(null, failure);
                    },
                    "headgate-leave")
                .start());
  }

  @Override
  public void registrationListener(RegistrationListener listener) {
    bus = listener;
    super.registrationListener(listener);
  }

  @Override
  public void addRegistration(String address, RegistrationInfo info, Completable<Void> done) {
    if (Member.idIn(address).isPresent()) {
      done.succeed();
    } else {
      super.addRegistration(address, info, done);
    }
  }

  @Override
  public void removeRegistration(String address, RegistrationInfo info, Completable<Void> done) {
    if (Member.idIn(address).isPresent()) {
      done.succeed();
    } else {
      super.removeRegistration(address, info, done);
    }
  }

  @Override
  public void getRegistrations(String address, Completable<List<RegistrationInfo>> result) {
    Completable<List<RegistrationInfo>> noting =
        (routes, failure) -> {
          if (failure == null && !routes.isEmpty()) {
            cachedByTheBus.add(address);
          }
          result.complete(routes, failure);
        };
    Optional<String> owner = Member.idIn(address);
    if (owner.isPresent()) {
      noting.succeed(
          owner.filter(this::isMember).map(id -> new RegistrationInfo(id, 0, false)).stream()
              .toList());
    } else {
      super.getRegistrations(address, noting);
    }
  }

  @Override
  public void init(Vertx vertx) {
    super.init(vertx);
    this.vertx = vertx;
  }

  /**
   * The bus connects on the thread that completes this, and the connection stays on that thread's
   * loop. But if it is complete before the bus has begun to wait, the caller's loop is used. So the
   * result comes on the bus's loop, once the caller's task is over.
   */
  @Override
  public void getNodeInfo(String memberId, Completable<NodeInfo> result) {
    Vertx own = requireNonNull(vertx);
    Context caller = own.getOrCreateContext();
    Context busLoop = BusLoop.newContext(own, ThreadingModel.EVENT_LOOP);
    Completable<NodeInfo> onBusLoop =
        (info, failure) ->
            caller.runOnContext(
                over ->
                    busLoop.runOnContext(
                        now -> own.setTimer(CALLER_MILLIS, due -> result.complete(info, failure))));
    cards
        .apply(memberId)
        .map(Card::bus)
        .ifPresentOrElse(
            at -> onBusLoop.succeed(new NodeInfo(at.host(), at.port(), null)),
            () -> super.getNodeInfo(memberId, onBusLoop));
  }

  private boolean isMember(String id) {
    return id.equals(getNodeId()) || cards.apply(id).isPresent();
  }
}
