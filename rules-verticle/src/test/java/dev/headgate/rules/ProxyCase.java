package dev.headgate.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.CounterSource;
import dev.headgate.cluster.NodeClock;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.document.Document;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.ScriptedOrigin;
import dev.headgate.testkit.Wire;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** A node for the class, and for each test a new origin with a policy that routes to it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(90)
public abstract class ProxyCase {
  protected EmbeddedNode node;
  protected ScriptedOrigin origin;
  private final List<AutoCloseable> opened = new ArrayList<>();
  private String counterPrefix;

  /** A node with one event loop, so that every client meets the same pool of connections. */
  protected static EmbeddedNode.Builder nodeBuilder() {
    CounterStore store = new CounterStore(10_000);
    NodeClock clock = new NodeClock();
    return EmbeddedNode.builder()
        .clock(clock)
        .set(Settings.EVENT_LOOPS, 1)
        .set(Settings.TRANSPORT, System.getProperty("headgate.transport", "auto"))
        .provide(CounterSource.class, loop -> store.at(clock))
        .policy(parse("{}"));
  }

  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) throws Exception {
    return builder;
  }

  @BeforeAll
  protected void startNode() throws Exception {
    node = configure(nodeBuilder()).start();
  }

  @BeforeEach
  void startOrigin() throws IOException {
    counterPrefix = UUID.randomUUID().toString();
    origin = closeLater(new ScriptedOrigin());
    deploy("", "");
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    opened.clear();
  }

  @AfterAll
  void stopNode() {
    if (node != null) {
      node.close();
    }
  }

  /** Deploys a policy that routes every host to the origin. Both parts are YAML. */
  protected void deploy(String serviceFields, String otherSections) {
    deployWhole(
        "services: [{host: '*', upstreams: ['%s'], %s}]\n%s"
            .formatted(origin.url(), serviceFields, otherSections));
  }

  protected void deployWhole(String yaml) {
    node.deploy(parse(yaml));
  }

  /** A section with one rule, whose counters no other test shares. */
  protected String rule(String fields) {
    return "rules: [{id: '%s', name: limit, %s}]\n".formatted(counterPrefix, fields);
  }

  protected int port() {
    return node.proxyAddress().port();
  }

  protected Wire connect() throws IOException {
    return closeLater(Wire.connect(port()));
  }

  /** Sends an HTTP/1.1 head with a Host on a new connection. */
  protected Wire send(String methodAndTarget, String... headers) throws IOException {
    return connect().send(request(methodAndTarget, headers));
  }

  protected static String request(String methodAndTarget, String... headers) {
    Stream<String> start = Stream.of(methodAndTarget + " HTTP/1.1", "Host: shop.test");
    return Wire.head(Stream.concat(start, Stream.of(headers)).toArray(String[]::new));
  }

  /** Accepts the proxy's next connection and reads a request's head from it. */
  protected Wire called() throws IOException {
    Wire upstream = origin.accept();
    upstream.readHead();
    return upstream;
  }

  protected static JsonObject problem(HttpMessage answer) {
    return new JsonObject(answer.body());
  }

  protected static <T> FutureTask<T> inBackground(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }

  protected <T extends AutoCloseable> T closeLater(T resource) {
    opened.add(resource);
    return resource;
  }

  private static JsonNode parse(String yaml) {
    return Document.parse("policy", yaml.getBytes(UTF_8)).root();
  }
}
