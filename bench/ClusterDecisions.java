import com.fasterxml.jackson.databind.ObjectMapper;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.launch.Logging;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Ledger;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.Headers;
import io.vertx.core.Context;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.event.Level;

/**
 * Makes whole decisions on one event loop of a rules node, with the only limiter in a second
 * process. Each is an exact charge over the encrypted bus; no HTTP is involved.
 */
public final class ClusterDecisions {
  private static final String POLICY =
      "{\"rules\": [{\"name\": \"per-client\", \"events\": 1000000, \"window\": \"1m\"}]}";
  private static final Headers NO_HEADERS = Headers.of(List.of());
  private static final List<IpAddress> CLIENTS =
      IntStream.range(0, 10_000)
          .mapToObj(i -> IpAddress.parse("10.0." + i / 256 + "." + i % 256))
          .toList();
  private static final int[] IN_FLIGHT = {1, 64, 256, 1_024};
  private static final int WARM_UP_SECONDS = 20;
  private static final int ROUNDS = 5;

  private final Node node;
  private final Context loop;
  private final CompiledPolicy policy;
  private final Ledger ledger;

  private ClusterDecisions(Node node) {
    this.node = node;
    loop = node.vertx().getOrCreateContext();
    policy = node.policies().current().orElseThrow().compiled();
    ledger = node.ledger(loop);
  }

  public static void main(String[] arguments) throws Exception {
    Logging.setLevel(Level.ERROR);
    String secret = UUID.randomUUID().toString();
    Path folder = Files.createTempDirectory("headgate-bench-");
    try (EmbeddedNode rules =
        EmbeddedNode.builder()
            .secret(Secret.CLUSTER_SECRET, secret)
            .clustered()
            .set(Settings.ROLES, "rules")
            .policy(new ObjectMapper().readTree(POLICY))
            .start()) {
      Process limiter = startLimiter(arguments[0], rules, secret, folder);
      try {
        while (rules.node().health().isDegraded()) {
          if (limiter.waitFor(100, TimeUnit.MILLISECONDS)) {
            throw new IllegalStateException(Files.readString(folder.resolve("limiter.log")));
          }
        }
        new ClusterDecisions(rules.node()).measure(limiter);
      } finally {
        limiter.destroy();
        limiter.waitFor();
      }
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  private static Process startLimiter(String jar, EmbeddedNode rules, String secret, Path folder)
      throws IOException {
    ProcessBuilder limiter =
        new ProcessBuilder(
            "java",
            "-jar",
            jar,
            "run",
            "--roles=limiter",
            "--cluster-bind=127.0.0.1:0",
            "--join=" + rules.clusterAddress(),
            "--data-dir=" + folder.resolve("data"));
    limiter.environment().put(Secret.CLUSTER_SECRET.variable(), secret);
    limiter.redirectErrorStream(true).redirectOutput(folder.resolve("limiter.log").toFile());
    return limiter.start();
  }

  private void measure(Process limiter) {
    new Round(256, WARM_UP_SECONDS).run();
    System.out.println("| in flight | decisions/s (range) | per message | CPU each | timed out |");
    System.out.println("|---:|---:|---:|---:|---:|");
    for (int inFlight : IN_FLIGHT) {
      double calls = metric("calls");
      double batches = metric("batches");
      double failures = metric("failures");
      long cpu = cpuNanos(limiter);
      double[] rates = new double[ROUNDS];
      Arrays.setAll(rates, round -> new Round(inFlight, 2).run());
      Arrays.sort(rates);
      System.out.printf(
          "| %,d | %,.0f (%,.0f to %,.0f) | %,.0f | %.1f us | %,.0f |%n",
          inFlight,
          rates[ROUNDS / 2],
          rates[0],
          rates[ROUNDS - 1],
          (metric("calls") - calls) / (metric("batches") - batches),
          (cpuNanos(limiter) - cpu) / 1e3 / (metric("calls") - calls),
          metric("failures") - failures);
    }
  }

  private static long cpuNanos(Process limiter) {
    return Stream.of(ProcessHandle.current(), limiter.toHandle())
        .mapToLong(process -> process.info().totalCpuDuration().orElseThrow().toNanos())
        .sum();
  }

  private double metric(String name) {
    return node.metrics().sum("headgate_limiter_" + name + "_total");
  }

  /** Keeps a number of decisions under way: each answer starts the next. */
  private final class Round {
    private final CompletableFuture<Long> ended = new CompletableFuture<>();
    private final long startNanos = System.nanoTime();
    private final long endNanos;
    private int inFlight;
    private long started;
    private boolean asking;

    Round(int inFlight, int seconds) {
      this.inFlight = inFlight;
      endNanos = startNanos + TimeUnit.SECONDS.toNanos(seconds);
    }

    /** Gives the decisions per second that the limiter made. */
    double run() {
      double failures = metric("failures");
      loop.runOnContext(now -> IntStream.range(0, inFlight).forEach(each -> ask()));
      long decided = ended.join();
      return (decided - metric("failures") + failures) * 1e9 / (System.nanoTime() - startNanos);
    }

    private void ask() {
      IpAddress client = CLIENTS.get((int) (started++ % CLIENTS.size()));
      asking = true;
      policy.decide(
          policy.request("GET", "/", "example.com", "HTTP/1.1", false, NO_HEADERS, client),
          ledger,
          this::decided);
      asking = false;
    }

    private void decided(Decision decision) {
      if (!decision.allowed()) {
        ended.completeExceptionally(new IllegalStateException("a request was refused"));
      } else if (System.nanoTime() - endNanos > 0) {
        if (--inFlight == 0) {
          ended.complete(started);
        }
      } else if (asking) {
        loop.runOnContext(later -> ask()); // Answered at once, so the limiter is being bypassed.
      } else {
        ask();
      }
    }
  }
}
