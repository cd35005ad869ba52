package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/**
 * The base of the tests of what a cluster promises about its counts. None sets {@code
 * limiter_timeout}.
 */
abstract class CountingSandbox extends ClusterSandbox {

  static final int SMALL_LIMIT = 20;
  private static final int WARM_UP_REQUESTS = 300;
  private static final String POLICY =
      """
      global: {trusted_proxies: [127.0.0.1], on_limiter_failure: %s}
      rules:
        - {name: large, when: 'http.request.uri.path eq "/large"', events: 1000000, window: 1d}
        - {name: exact, when: 'http.request.uri.path eq "/exact"', events: 20, window: 1d}
        - {name: shared, when: 'http.request.uri.path eq "/shared"', events: 40, window: 1d, sync: shared}
        - {name: local, when: 'http.request.uri.path eq "/local"', events: 20, window: 1d, sync: local}
        - {name: slots, when: 'http.request.uri.path in {"/held" "/slot"}', events: 2, algorithm: concurrency}
      """;

  private int clientsMade;

  interface Attempt<T> {
    T run() throws Exception;
  }

  static String policy(String onLimiterFailure) {
    return POLICY.formatted(onLimiterFailure);
  }

  final String newClient() {
    clientsMade++;
    return "10.0.%d.%d".formatted(clientsMade / 256, clientsMade % 256);
  }

  /** Thirty clients leave one of three limiters without any about once in 60,000 runs. */
  final List<String> newClients() {
    return Stream.generate(this::newClient).limit(30).toList();
  }

  final void warmUp(ClusterNode... nodes) {
    List<String> clients = newClients();
    inParallel(
        WARM_UP_REQUESTS * nodes.length,
        i ->
            status(
                nodes[i % nodes.length], "/large", clients.get(i / nodes.length % clients.size())));
    awaitHealthy(nodes);
  }

  /** An owner that is merely busy must not be taken for dead, so no attempt is thrown away. */
  static <T> T withoutTimeouts(List<ClusterNode> nodes, Attempt<T> attempt) throws Exception {
    double before = failures(nodes);
    T result = attempt.run();
    assertThat(failures(nodes)).as("charges whose owner could not be asked").isEqualTo(before);
    return result;
  }

  /** How many of a new client's parallel requests pass, when sent to the nodes in turn. */
  final int passing(String path, int requests, List<ClusterNode> nodes) throws Exception {
    return withoutTimeouts(
        nodes,
        () -> {
          String client = newClient();
          List<Integer> statuses =
              inParallel(requests, i -> status(nodes.get(i % nodes.size()), path, client));
          assertThat(statuses).isSubsetOf(200, 429);
          return Collections.frequency(statuses, 200);
        });
  }

  /**
   * New clients that have each sent so many requests to {@code /large}, all counted by the owners.
   */
  final List<String> clientsThatUsed(int requests, ClusterNode node) throws Exception {
    return withoutTimeouts(
        List.of(node),
        () -> {
          List<String> clients = newClients();
          spend(node, clients, requests);
          return clients;
        });
  }

  static void spend(ClusterNode node, List<String> clients, int requestsEach) {
    assertThat(
            inParallel(
                clients.size() * requestsEach,
                i -> status(node, "/large", clients.get(i % clients.size()))))
        .containsOnly(200);
  }

  /** Each client's count under a rule, as the admin API gives it; -1 if it cannot. */
  static List<Integer> used(ClusterNode admin, String rule, List<String> clients) {
    return clients.stream()
        .map(client -> admin.api("GET /api/counters?rule=" + rule + "&key=" + client))
        .map(
            answer ->
                answer.statusCode() == 200
                    ? new JsonObject(answer.body()).getInteger("used")
                    : Integer.valueOf(-1))
        .toList();
  }

  static void awaitUsed(ClusterNode admin, String rule, List<String> clients, int each) {
    eventually(() -> assertThat(used(admin, rule, clients)).containsOnly(each));
  }

  static void eventually(ThrowingRunnable assertion) {
    await().atMost(Headgate.PATIENCE).untilAsserted(assertion);
  }

  static void awaitHealthy(ClusterNode... nodes) {
    eventually(() -> assertThat(nodes).noneMatch(CountingSandbox::isDegraded));
  }

  static boolean isDegraded(ClusterNode node) {
    return metric(node, "headgate_partitions_unserved") > 0;
  }

  static int status(ClusterNode node, String path, String client) {
    return node.send(path, client).join().statusCode();
  }

  static double failures(List<ClusterNode> nodes) {
    return nodes.stream()
        .mapToDouble(node -> metric(node, "headgate_limiter_failures_total"))
        .sum();
  }

  static double metric(ClusterNode node, String name) {
    return node.api("GET /metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .findFirst()
        .orElseThrow();
  }

  static <T> List<T> inParallel(int count, IntFunction<T> task) {
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      return IntStream.range(0, count)
          .mapToObj(i -> CompletableFuture.supplyAsync(() -> task.apply(i), threads))
          .toList()
          .stream()
          .map(CompletableFuture::join)
          .toList();
    } finally {
      threads.shutdownNow();
    }
  }

  static Duration since(long nanos) {
    return Duration.ofNanos(System.nanoTime() - nanos);
  }
}
