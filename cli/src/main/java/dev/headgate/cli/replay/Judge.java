package dev.headgate.cli.replay;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Simulation;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import dev.headgate.formats.logs.LoggedRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/**
 * Puts logged requests to one policy, as the proxy would have: each is decided when it arrived, and
 * gets its answer and frees its slots when it ended.
 */
final class Judge {
  private static final int MAX_IN_FLIGHT = 50_000;

  /** What the sort and the tallies can come to. */
  private static final long OTHER_BYTES = 192L << 20;

  private static final Headers NO_HEADERS = Headers.of(List.of());

  private record InFlight(long endMillis, Decision decision, LoggedRequest logged) {}

  private final CompiledPolicy policy;
  private final String defaultHost;
  private final boolean limitsConcurrency;
  private final boolean rejectsResponses;
  private boolean tookAProxyForAClient;
  private final Simulation simulation;
  private final PriorityQueue<InFlight> inFlight =
      new PriorityQueue<>(Comparator.comparingLong(InFlight::endMillis));

  /** So many judges are at work at once, and share the memory for counters. */
  Judge(Policy policy, KeyHasher hasher, String defaultHost, int judges) {
    long heap = Runtime.getRuntime().maxMemory();
    long bytes = Math.max(heap / 8, (heap - OTHER_BYTES) / 2 / judges);
    this.simulation = new Simulation(CounterStore.keysThatFit(bytes));
    this.policy = CompiledPolicy.of(policy, hasher);
    this.defaultHost = defaultHost;
    this.rejectsResponses = policy.ruleSet() != null && policy.ruleSet().rejectsResponses();
    this.limitsConcurrency =
        policy.rulesAndTierLimits().stream()
            .anyMatch(
                rule ->
                    rule.quota() != null
                        && rule.quota().limit().algorithm() == Algorithm.CONCURRENCY);
  }

  CompiledPolicy policy() {
    return policy;
  }

  /** Takes requests in time order. */
  Decision decide(LoggedRequest logged) {
    long now = logged.atMillis();
    while (!inFlight.isEmpty()
        && (inFlight.element().endMillis() <= now || inFlight.size() >= MAX_IN_FLIGHT)) {
      finish(inFlight.remove(), now);
    }
    Decision decision = simulation.decide(policy, request(logged), now);
    tookAProxyForAClient |= policy.trusts(decision.request().client());
    boolean admitted = decision.allowed();
    if (rejectsResponses) {
      // The verdict is tallied now, so it cannot wait for the request's end.
      settle(decision, logged);
    }
    if (decision.awaitsResponse() || (limitsConcurrency && admitted)) {
      inFlight.add(new InFlight(now + logged.durationMillis(), decision, logged));
    }
    return decision;
  }

  boolean tookAProxyForAClient() {
    return tookAProxyForAClient;
  }

  /** Whether counts were lost because there were more keys than fit in memory. */
  boolean ranOutOfCounters() {
    return simulation.evictions() > 0;
  }

  /** Whether sliding windows forgot when requests came, because their logs did not fit. */
  boolean lostPrecision() {
    return simulation.precisionLosses() > 0;
  }

  Request request(LoggedRequest logged) {
    Headers headers = headers(logged.headers());
    // Where the policy can find the client behind a proxy, its view beats the log's.
    boolean seesThrough =
        policy.trusts(logged.peer())
            && headers.first(policy.policy().global().clientIpHeader()) != null;
    Request request =
        policy.relayed(
            logged.method(),
            logged.target(),
            logged.host().isEmpty() ? defaultHost : logged.host(),
            logged.version(),
            logged.tls(),
            headers,
            logged.peer(),
            seesThrough ? logged.peer() : logged.client());
    // The log has no country header, but has what the node made of it.
    boolean wasTold =
        !logged.country().isEmpty() && policy.policy().global().countryHeader() != null;
    return wasTold ? request.inCountry(logged.country()) : request;
  }

  static Headers headers(List<Map.Entry<String, String>> lines) {
    return lines.isEmpty() ? NO_HEADERS : Headers.of(lines);
  }

  private void finish(InFlight request, long nowMillis) {
    simulation.ledgerAt(Math.min(request.endMillis(), nowMillis));
    settle(request.decision(), request.logged());
    request.decision().release();
  }

  private static void settle(Decision decision, LoggedRequest logged) {
    decision.settle(logged.status(), headers(logged.responseHeaders()), () -> {});
  }
}
