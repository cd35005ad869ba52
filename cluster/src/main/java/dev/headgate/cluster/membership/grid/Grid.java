package dev.headgate.cluster.membership.grid;

import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.cluster.MembershipListener;
import com.hazelcast.config.Config;
import com.hazelcast.config.ListenerConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.map.IMap;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.secret.ClusterSecret;
import dev.headgate.cluster.secret.Seal;
import dev.headgate.cluster.settings.HostPort;
import dev.headgate.cluster.settings.Secret;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxBuilder;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.EventBusOptions;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** This process's Hazelcast member, and the cards of the members that it sees. */
public final class Grid implements AutoCloseable {
  private static final int BUS_CONNECT_MILLIS = 3_000;

  /** Pings cost an idle node most of its bus's work, and only nio needs them to find a stall. */
  private static final int BUS_PING_MILLIS = 12_000;

  /** No less than Hazelcast's patience. */
  private static final int BUS_PONG_MILLIS = 5_000;

  /** A connection that a split has stalled is replaced, not left to TCP's ever longer retries. */
  private static final int BUS_SILENCE_MILLIS = 6_000;

  enum Event {
    MEMBERS_CHANGED,
    /** This side of a split has joined the other. */
    MERGED,
    /** Hazelcast has given up, as it does when it can rejoin neither side of a split. */
    STOPPED
  }

  private final HazelcastInstance hazelcast;
  private final Card own;
  private final Endpoint endpoint;
  private final ClusterSecret secret;
  private final Seal seal;
  private final Seeds seeds;
  private final List<Consumer<Event>> listeners = new CopyOnWriteArrayList<>();
  private volatile List<Card> cards = List.of();

  private Grid(
      HazelcastInstance hazelcast, Card own, Endpoint endpoint, ClusterSecret secret, Seeds seeds) {
    this.hazelcast = hazelcast;
    this.own = own;
    this.endpoint = endpoint;
    this.secret = secret;
    this.seal = secret.seal();
    this.seeds = seeds;
  }

  /**
   * Joins the members at the given addresses, or founds a cluster if none answers. A member without
   * roles is a program: it holds no data, and nodes do not list it. This blocks.
   */
  public static Grid join(
      Member self, Endpoint endpoint, List<HostPort> addresses, ClusterSecret secret) {
    Card card = new Card(self, endpoint.advertisedBus());
    Seeds seeds = new Seeds(addresses, endpoint.advertisedAddress());
    Refusals refusals = new Refusals();
    Config config = GridConfig.of(card, endpoint, secret, seeds::answering);
    config.addListenerConfig(new ListenerConfig(refusals));
    Grid grid = new Grid(start(config), card, endpoint, secret, seeds);
    grid.watch();
    Optional<String> refuser = refusals.refuser();
    if (refuser.isPresent() && grid.cards.size() == 1) {
      grid.close();
      throw new StartupException(
          "the node at %s turned this one away: %s must be the same on every node"
              .formatted(refuser.get(), Secret.CLUSTER_SECRET.variable()));
    }
    return grid;
  }

  /** Builds a Vert.x whose bus reaches the other members. Closing it leaves this grid running. */
  public Future<Vertx> clusteredVertx(VertxBuilder builder, VertxOptions options) {
    return build(builder, options, () -> {});
  }

  /** Likewise, but closing it closes this grid. */
  public Future<Vertx> owningVertx() {
    return build(Vertx.builder(), new VertxOptions(), this::close);
  }

  private Future<Vertx> build(VertxBuilder builder, VertxOptions options, Runnable afterLeaving) {
    EventBusOptions bus =
        new EventBusOptions()
            .setHost(endpoint.bound().getHostAddress())
            .setPort(endpoint.busPort())
            .setClusterPublicHost(own.bus().host())
            .setConnectTimeout(BUS_CONNECT_MILLIS)
            .setClusterPingInterval(BUS_PING_MILLIS)
            .setClusterPingReplyInterval(BUS_PONG_MILLIS)
            .setTcpUserTimeout(BUS_SILENCE_MILLIS);
    secret.protect(bus);
    DirectClusterManager manager = new DirectClusterManager(hazelcast, this::cardOf, afterLeaving);
    onEvent(event -> manager.forgetRoutes());
    return builder
        .with(new VertxOptions(options).setEventBusOptions(bus))
        .withClusterManager(manager)
        .buildClustered()
        .map(vertx -> vertx.exceptionHandler(UnhandledFailures::log));
  }

  /** Whether any member has a role. */
  public boolean hasNodes() {
    return !nodes().isEmpty();
  }

  /** Hands this member's share of the maps to the others, and leaves. This blocks. */
  @Override
  public void close() {
    listeners.clear();
    hazelcast.shutdown();
  }

  Member self() {
    return own.member();
  }

  Seal seal() {
    return seal;
  }

  /** The members that have roles, oldest first. */
  List<Card> nodes() {
    return cards.stream().filter(card -> !card.member().roles().isEmpty()).toList();
  }

  /** The listener is called on Hazelcast's threads. */
  void onEvent(Consumer<Event> listener) {
    listeners.add(listener);
  }

  IMap<String, byte[]> map(String name) {
    return hazelcast.getMap(name);
  }

  private Optional<Card> cardOf(String memberId) {
    return cards.stream().filter(card -> card.id().equals(memberId)).findFirst();
  }

  private static HazelcastInstance start(Config config) {
    try {
      // What it says before it reads the config would otherwise go to java.util.logging.
      System.getProperties().putIfAbsent("hazelcast.logging.type", "slf4j");
      return Hazelcast.newHazelcastInstance(config);
    } catch (RuntimeException e) {
      throw new StartupException("cannot join the cluster: " + e.getMessage(), e);
    }
  }

  private void watch() {
    hazelcast
        .getCluster()
        .addMembershipListener(
            new MembershipListener() {
              @Override
              public void memberAdded(MembershipEvent event) {
                tell(Event.MEMBERS_CHANGED);
              }

              @Override
              public void memberRemoved(MembershipEvent event) {
                tell(Event.MEMBERS_CHANGED);
              }
            });
    hazelcast.getLifecycleService().addLifecycleListener(this::lifecycleChanged);
    readCards();
  }

  private void lifecycleChanged(LifecycleEvent event) {
    switch (event.getState()) {
      case MERGED -> tell(Event.MERGED);
      case MERGE_FAILED, SHUTDOWN -> tell(Event.STOPPED);
      default -> {}
    }
  }

  private void tell(Event event) {
    readCards();
    listeners.forEach(listener -> listener.accept(event));
  }

  private synchronized void readCards() {
    Set<com.hazelcast.cluster.Member> members;
    try {
      members = hazelcast.getCluster().getMembers();
    } catch (HazelcastInstanceNotActiveException stopped) {
      return;
    }
    seeds.membersAre(members.stream().map(member -> member.getSocketAddress()).toList());
    cards =
        members.stream()
            .map(member -> member.getAttribute(Card.ATTRIBUTE))
            .filter(Objects::nonNull)
            .flatMap(attribute -> Card.open(attribute, seal).stream())
            .distinct()
            .toList();
  }
}
