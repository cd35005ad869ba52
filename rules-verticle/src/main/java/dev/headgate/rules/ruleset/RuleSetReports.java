package dev.headgate.rules.ruleset;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.files.LineLog;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.ruleset.Ending;
import dev.headgate.engine.ruleset.Phase;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A node's log of the rules that have {@code log}, and its counts of those with {@code
 * track-stats}. Thread-safe.
 */
public final class RuleSetReports extends VerticleBase {
  private static final String FILE = "wafflex.log";
  private static final long MAX_BYTES = 16L << 20;
  private static final int OLDER_FILES = 3;
  private static final int QUEUED_LINES = 4096;
  private static final int MAX_TRACKED_RULES = 10_000;
  private static final int MAX_PATH_CHARS = 1000;
  private static final long PROCESS = ProcessHandle.current().pid();
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu/MM/dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

  private record Counts(LongAdder runs, LongAdder accepted, LongAdder rejected) {}

  private final Node node;
  private final LineLog lines;
  private final Function<RuleSetReports, Future<String>> deployChildren;
  private final Map<String, Counts> counts = new ConcurrentHashMap<>();

  private RuleSetReports(Node node, Function<RuleSetReports, Future<String>> deployChildren) {
    this.deployChildren = deployChildren;
    this.node = node;
    this.lines =
        new LineLog(
            node.dataDirectory().resolve(FILE),
            MAX_BYTES,
            OLDER_FILES,
            QUEUED_LINES,
            node.diskFaults());
    node.metrics()
        .counter(
            "headgate_log_lines_dropped_total",
            "Lines that a log's disk could not take",
            lines::dropped,
            "log",
            "wafflex");
  }

  /**
   * Deploys the reports as the parent of the verticles that write to them, so that it stops last.
   */
  public static Future<String> around(
      Node node, Function<RuleSetReports, Future<String>> deployChildren) {
    return node.vertx().deployVerticle(new RuleSetReports(node, deployChildren));
  }

  @Override
  public Future<?> start() {
    return deployChildren.apply(this);
  }

  @Override
  public Future<?> stop() {
    return vertx.executeBlocking(Executors.callable(lines::close));
  }

  void track(String rule) {
    if (counts.size() < MAX_TRACKED_RULES) {
      counts.computeIfAbsent(rule, this::register);
    }
  }

  void ran(String rule, Ending.@Nullable Kind ending) {
    Counts tracked = counts.get(rule);
    if (tracked != null) {
      tracked.runs().increment();
      if (ending != null) {
        (ending == Ending.Kind.REJECTED ? tracked.rejected() : tracked.accepted()).increment();
      }
    }
  }

  /** In the form of nginx's error log. The query is left out, since it may hold a credential. */
  void log(Request request, String requestId, Phase phase, String rule, String step) {
    StringBuilder line = new StringBuilder(TIME.format(node.now()));
    line.append(" [info] ")
        .append(PROCESS)
        .append("#0: ")
        .append(phase)
        .append(" rule \"")
        .append(rule)
        .append("\": ")
        .append(step);
    line.append(", client: ").append(request.client());
    if (!request.method().isEmpty()) {
      String path = request.rawPath();
      line.append(", request: \"").append(request.method()).append(' ');
      line.append(path.substring(0, Math.min(path.length(), MAX_PATH_CHARS)).replace("\"", "%22"));
      line.append(' ')
          .append(request.version())
          .append("\", host: ")
          .append(Field.quote(request.host()));
    }
    if (!requestId.isEmpty()) {
      line.append(", request_id: ").append(Field.quote(requestId));
    }
    lines.write(
        1,
        2L * line.capacity(),
        () -> (line.toString().replaceAll("\\p{Cc}", "?") + "\n").getBytes(UTF_8));
  }

  private Counts register(String rule) {
    Counts made = new Counts(new LongAdder(), new LongAdder(), new LongAdder());
    Metrics metrics = node.metrics();
    metrics.counter(
        "headgate_ruleset_rule_runs_total",
        "Times that a rule of the rule set ran",
        made.runs()::sum,
        "rule",
        rule);
    metrics.counter(
        "headgate_ruleset_rule_accepted_total",
        "Times that it accepted a request or passed it on",
        made.accepted()::sum,
        "rule",
        rule);
    metrics.counter(
        "headgate_ruleset_rule_rejected_total",
        "Times that it rejected a request",
        made.rejected()::sum,
        "rule",
        rule);
    return made;
  }
}
