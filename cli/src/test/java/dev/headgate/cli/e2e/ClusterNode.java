package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.testkit.ExternalTool;
import dev.headgate.testkit.FreePorts;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;

/** One node of a {@link ClusterSandbox}. It keeps its ports and its data through restarts. */
final class ClusterNode {
  static final String BOUND_HOST = "127.0.0.1";

  final String name;
  final Path folder;
  final int proxyPort = FreePorts.next();
  final int adminPort = FreePorts.next();
  final int clusterPort = FreePorts.next();
  final int busPort = FreePorts.next();
  final Map<String, String> environment =
      new HashMap<>(
          Map.of(
              "HEADGATE_ADMIN_TOKEN",
              ClusterSandbox.TOKEN,
              "HEADGATE_CLUSTER_SECRET",
              ClusterSandbox.SECRET));
  final List<String> jvmFlags =
      new ArrayList<>(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx256m"));

  private final List<ClusterNode> peers;
  private final List<String> flags = new ArrayList<>();
  private String advertisedHost = BOUND_HOST;
  private String jar = Headgate.JAR;
  private volatile Headgate process;

  ClusterNode(String name, Path folder, List<ClusterNode> peers) {
    this.name = name;
    this.folder = folder;
    this.peers = peers;
  }

  ClusterNode flags(String... more) {
    flags.addAll(List.of(more));
    return this;
  }

  /** Writes the node's policy file. Calling it again is an edit. */
  ClusterNode policy(String yaml) throws IOException {
    Files.writeString(folder.resolve("policy.yaml"), yaml);
    environment.put("HEADGATE_POLICY", "policy.yaml");
    return this;
  }

  /** Shifts the wall clock of the process from its next start, with libfaketime. */
  ClusterNode skewClock(Duration ahead) throws IOException {
    environment.putAll(FakeTime.fixed(ahead));
    return this;
  }

  /** Runs the jar of one role in place of the all-in-one. */
  ClusterNode jarOf(String role) {
    jar =
        Headgate.PROJECT
            .resolve("%1$s-verticle/target/headgate-%1$s.jar".formatted(role))
            .toString();
    if (!Files.exists(Path.of(jar))) {
      ExternalTool.missing("a build with -Dquick makes no " + jar);
    }
    return this;
  }

  void advertise(String host) {
    advertisedHost = host;
  }

  String clusterAddress() {
    return advertisedHost + ":" + clusterPort;
  }

  /** Starts the process, and does not wait. */
  ClusterNode launch() throws IOException {
    List<String> arguments = new ArrayList<>(List.of("run", "--node-name", name));
    arguments.addAll(List.of("--listen", "" + proxyPort, "--admin-listen", "" + adminPort));
    arguments.addAll(
        List.of("--cluster-bind", BOUND_HOST + ":" + clusterPort, "--bus-port", "" + busPort));
    arguments.addAll(List.of("--advertise", advertisedHost, "--join"));
    arguments.add(peers.stream().map(ClusterNode::clusterAddress).collect(Collectors.joining(",")));
    arguments.addAll(flags);
    process = new Headgate(folder, environment, jvmFlags, List.of("-jar", jar), arguments);
    return this;
  }

  ClusterNode start() throws IOException {
    return launch().awaitReady();
  }

  ClusterNode awaitAlive() {
    return awaitProbe("/healthz", 200);
  }

  /** Waits until the node is in a cluster, though it may still lack a policy or another role. */
  ClusterNode awaitFounded() {
    return awaitProbe("/metrics", 401); // It is 503 until then.
  }

  ClusterNode awaitReady() {
    return awaitProbe("/readyz", 200);
  }

  /** SIGTERM, and waits for a clean exit. */
  void stop() throws InterruptedException {
    assertThat(process.terminate().exitCode()).as(log()).isZero();
  }

  /** SIGKILL, and waits. */
  void kill() throws InterruptedException {
    if (process != null) {
      process.kill();
    }
  }

  void freeze() throws IOException, InterruptedException {
    process.freeze();
  }

  void thaw() throws IOException, InterruptedException {
    process.thaw();
  }

  /** The latest process, or null before the first start. */
  Headgate process() {
    return process;
  }

  String log() {
    return process.stderr();
  }

  /** Sends a request through the proxy. The address counts if the policy trusts 127.0.0.1. */
  CompletableFuture<HttpResponse<String>> send(String target, String client) {
    return Sandbox.send(Sandbox.request(proxyPort, target).header("X-Forwarded-For", client));
  }

  int status(String client) {
    return send("/", client).join().statusCode();
  }

  /** Calls the admin API, as in {@code api("GET /api/cluster")}. */
  HttpResponse<String> api(String request) {
    return api(request, "");
  }

  HttpResponse<String> api(String request, String json) {
    String[] words = request.split(" ", 2);
    return Sandbox.send(
            Sandbox.request(adminPort, words[1])
                .header("Authorization", "Bearer " + ClusterSandbox.TOKEN)
                .header("Content-Type", "application/json")
                .method(words[0], BodyPublishers.ofString(json)))
        .join();
  }

  /** The entries of {@code /api/cluster}, or none while this node does not serve it. */
  List<JsonObject> members() {
    try {
      JsonArray nodes =
          new JsonObject(api("GET /api/cluster").body()).getJsonArray("nodes", new JsonArray());
      return nodes.stream().map(JsonObject.class::cast).toList();
    } catch (CompletionException down) {
      return List.of();
    }
  }

  private ClusterNode awaitProbe(String path, int status) {
    await()
        .atMost(Headgate.PATIENCE.multipliedBy(2))
        .until(() -> !process.isAlive() || answers(path, status));
    assertThat(process.isAlive()).as("%s is running: %s", name, log()).isTrue();
    return this;
  }

  private boolean answers(String path, int status) {
    return Sandbox.get(adminPort, path)
        .handle((reply, down) -> reply != null && reply.statusCode() == status)
        .join();
  }
}
