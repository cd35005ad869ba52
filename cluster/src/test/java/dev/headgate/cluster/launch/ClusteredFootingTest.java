package dev.headgate.cluster.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.ClusterBus;
import dev.headgate.cluster.LoggedLines;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.launch.Footings.Started;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.membership.SharedMap;
import dev.headgate.cluster.secret.ClusterSecret;
import dev.headgate.cluster.settings.HostPort;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.testkit.FreePorts;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two members run throughout, and some tests bring a third. */
class ClusteredFootingTest {
  private static final String OTHER_SECRET = "another-secret-0123456789abcdef";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @TempDir static Path folder;
  private static Footings nodes;
  private static Started first;
  private static Started second;

  @BeforeAll
  static void startTwo() {
    nodes = new Footings(folder);
    first = nodes.start("first");
    second = nodes.start("second", first);
  }

  @AfterAll
  static void stopAll() {
    nodes.close();
  }

  @Test
  void membersShareOneListAndOneIdentity() {
    assertThat(first.names()).containsExactly("first", "second");
    assertThat(second.cluster().members()).isEqualTo(first.cluster().members());
    assertThat(second.cluster().identity()).isEqualTo(first.cluster().identity());
    assertThat(folder.resolve("second/set-aside")).doesNotExist();
  }

  @Test
  void ofRivalWritersExactlyOneWins() {
    List<Future<Boolean>> tries =
        IntStream.range(0, 20)
            .mapToObj(
                i ->
                    (i % 2 == 0 ? first : second)
                        .cluster()
                        .map("race")
                        .compareAndSet("key", null, new byte[] {(byte) i}))
            .toList();
    List<Boolean> won = tries.stream().map(each -> each.await()).toList();
    assertThat(won).containsOnlyOnce(true);

    SharedMap map = second.cluster().map("race");
    byte[] winner = {(byte) won.indexOf(true)};
    assertThat(map.get("key").await()).contains(winner);
    assertThat(map.compareAndSet("key", new byte[] {99}, new byte[0]).await()).isFalse();
    assertThat(map.compareAndSet("key", winner, new byte[0]).await()).isTrue();
    assertThat(map.keys().await()).containsExactly("key");
    map.remove("key").await();
    assertThat(first.cluster().map("race").get("key").await()).isEmpty();
  }

  @Test
  void aLeaverHandsOnItsValues() {
    List<Integer> sizes = new CopyOnWriteArrayList<>();
    Cluster.Subscription listening = first.cluster().onChange(members -> sizes.add(members.size()));
    String byName = "localhost:" + second.address().port();
    Started third = nodes.start("third", Footings.SECRET, Map.of(Settings.JOIN, byName));
    SharedMap map = third.cluster().map("left");
    IntStream.range(0, 50).forEach(i -> map.put("key" + i, new byte[] {1}).await());

    nodes.stop(third);

    assertThat(first.cluster().map("left").keys().await()).hasSize(50);

    await().untilAsserted(() -> assertThat(sizes).containsExactly(2, 3, 2));
    listening.cancel();
    assertThat(first.cluster().missing()).doesNotContain("third");
  }

  @Test
  void aNodeThatLeavesWithoutAWordIsMissingAndItsUnreadMessagesAreNoError() {
    Started third = nodes.start("deaf", first);
    String address = third.cluster().self().address("headgate.private.unread");
    try (LoggedLines logged = new LoggedLines()) {
      List<Future<Message<Object>>> sent =
          Stream.generate(
                  () ->
                      first
                          .vertx()
                          .eventBus()
                          .request(
                              address,
                              new byte[1 << 20],
                              new DeliveryOptions().setSendTimeout(5_000)))
              .limit(64)
              .toList();
      nodes.cutOff(third);
      Future.join(sent).otherwiseEmpty().await();

      assertThat(logged.lines()).noneMatch(line -> line.startsWith("[ERROR]"));
    }
    await().until(() -> first.names().size() == 2 && second.names().size() == 2);

    Started newcomer = nodes.start("newcomer", first);
    nodes.stop(newcomer);
    assertThat(List.of(first, second, newcomer))
        .allSatisfy(node -> assertThat(node.cluster().missing()).containsExactly("deaf"));
  }

  @Test
  void aJoinerFromAnotherClusterSetsItsDataAside() throws IOException {
    Path data = folder.resolve("foreign");
    String ownId;
    try (DataDirectory directory = DataDirectory.open(data)) {
      ownId = new Lineage(directory, "foreign", Instant.now()).identity().clusterId();
      directory.write("bans.jsonl", "its bans".getBytes(UTF_8));
      directory.write("notes.txt", "the user's".getBytes(UTF_8));
    }

    Started joiner = nodes.start("foreign", first);
    nodes.stop(joiner);

    assertThat(data.resolve("identity.json"))
        .content()
        .contains(first.cluster().identity().clusterId());
    assertThat(data.resolve("bans.jsonl")).doesNotExist();
    assertThat(data.resolve("notes.txt")).exists();
    Path aside = data.resolve("set-aside").toFile().listFiles()[0].toPath();
    assertThat(aside.resolve("bans.jsonl")).hasContent("its bans");
    assertThat(aside.resolve("identity.json")).content().contains(ownId);
  }

  @Test
  void aNodeWithAnotherSecretIsTurnedAway() {
    assertThatThrownBy(
            () ->
                nodes.start(
                    "wrong", OTHER_SECRET, Map.of(Settings.JOIN, second.address().toString())))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("turned this one away: HEADGATE_CLUSTER_SECRET");
    assertThat(first.names()).containsExactly("first", "second");
  }

  @Test
  void aProgramUsesTheBusWithoutBeingListed() throws InterruptedException {
    first
        .vertx()
        .eventBus()
        .<String>consumer("echo", asked -> asked.reply(asked.body() + "!"))
        .completion()
        .await();
    Vertx program = ClusterBus.join(second.address().toString(), Footings.SECRET);
    try {
      BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
      program
          .eventBus()
          .consumer("news", message -> heard.add(message.body()))
          .completion()
          .await();
      second.vertx().eventBus().publish("news", "hello");

      assertThat(heard.poll(PATIENCE.toSeconds(), SECONDS)).isEqualTo("hello");
      assertThat(program.eventBus().request("echo", "hi").await().body()).isEqualTo("hi!");
      assertThat(first.names()).containsExactly("first", "second");
    } finally {
      program.close().await();
    }
    assertThat(com.hazelcast.core.Hazelcast.getAllHazelcastInstances()).hasSize(2);
  }

  @Test
  void aProgramWithAnotherSecretIsTurnedAway() {
    HostPort bind = new HostPort("127.0.0.1", FreePorts.next());
    assertThatThrownBy(
            () -> ClusterBus.join(first.address().toString(), OTHER_SECRET, bind, FreePorts.next()))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("turned this one away");
  }

  @Test
  void aPortThatIsTakenIsNamedWithItsFlag() {
    Map.of(
            Settings.CLUSTER_BIND,
            first.address().toString(),
            Settings.BUS_PORT,
            "" + first.busPort())
        .forEach(
            (setting, taken) ->
                assertThatThrownBy(
                        () -> nodes.start("late", Footings.SECRET, Map.of(setting, taken)))
                    .isInstanceOf(StartupException.class)
                    .hasMessageContainingAll(taken, "in use", setting.flag()));
  }

  @Test
  void aProgramIsToldIfNobodyAnswers() {
    assertThatThrownBy(() -> ClusterBus.join("127.0.0.1:" + FreePorts.next(), Footings.SECRET))
        .isInstanceOf(StartupException.class)
        .hasMessageStartingWith("no node answers");
  }

  @Test
  void theBusKeepsOnlyAConnectionThatProvesTheSecret() {
    assertThat(busKeeps(withSecret(Footings.SECRET))).isTrue();
    assertThat(busKeeps(withSecret(OTHER_SECRET))).as("another secret").isFalse();
    assertThat(busKeeps(withSecret(OTHER_SECRET).setTrustAll(true)))
        .as("other certificate")
        .isFalse();
    assertThat(busKeeps(withSecret(Footings.SECRET).setKeyCertOptions(null)))
        .as("no certificate")
        .isFalse();
  }

  private static NetClientOptions withSecret(String secret) {
    EventBusOptions bus = new EventBusOptions();
    new ClusterSecret(secret).protect(bus);
    return new NetClientOptions()
        .setSsl(true)
        .setHostnameVerificationAlgorithm("")
        .setKeyCertOptions(bus.getKeyCertOptions())
        .setTrustOptions(bus.getTrustOptions());
  }

  /** Under TLS 1.3 a client hears only after its handshake that it was refused. */
  private static boolean busKeeps(NetClientOptions options) {
    Promise<Boolean> kept = Promise.promise();
    NetClient client = second.vertx().createNetClient(options);
    client
        .connect(first.busPort(), "127.0.0.1")
        .onFailure(refused -> kept.tryComplete(false))
        .onSuccess(
            socket ->
                socket
                    .exceptionHandler(refused -> {})
                    .closeHandler(closed -> kept.tryComplete(false))
                    .handler(pong -> kept.tryComplete(true))
                    .write(ping()));
    try {
      return kept.future().timeout(PATIENCE.toSeconds(), SECONDS).await();
    } finally {
      client.close().await();
    }
  }

  /** The frame with which Vert.x asks whether a connection is alive. */
  private static Buffer ping() {
    byte wireVersion = 2;
    byte pingCodec = 1;
    Buffer frame =
        Buffer.buffer().appendByte(wireVersion).appendByte(pingCodec).appendByte((byte) 0);
    frame
        .appendInt(0)
        .appendInt(0)
        .appendInt(0)
        .appendInt(Integer.BYTES); // No addresses or headers.
    return Buffer.buffer().appendInt(frame.length()).appendBuffer(frame);
  }
}
