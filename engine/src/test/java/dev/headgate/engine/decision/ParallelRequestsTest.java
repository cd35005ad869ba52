package dev.headgate.engine.decision;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.headgate.engine.decision.DelayedCounters.Kind;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Requests that are in flight together fare as they would one after another. */
class ParallelRequestsTest {
  private static final int SEEDS = 50;
  private static final int REQUESTS = 12;
  private static final String THREE = "events: 3, window: 1h";
  private static final String FIVE = "events: 5, window: 1h";
  private static final String TRIAL = "name: trial, action: allow, ";
  private static final String WALL = "name: wall, action: block";
  private static final String FAILURES = "count_when: 'http.response.code eq 401', reserve: true, ";

  private record Result(Map<Integer, Long> statuses, List<String> bans, List<Integer> afterwards) {}

  static Stream<Arguments> policies() {
    return Stream.of(
        rules("sliding window", "name: a, " + THREE),
        rules("fixed window", "name: a, algorithm: fixed_window, " + THREE),
        rules("token bucket", "name: a, algorithm: token_bucket, max_delay: 45m, " + THREE),
        rules("concurrency", "name: a, algorithm: concurrency, events: 3"),
        rules("cost", "name: a, cost: 2, " + FIVE),
        rules("block", "name: a, action: block, " + THREE),
        rules("challenge", "name: a, action: challenge, " + THREE),
        rules("log_only", "name: a, action: log_only, " + THREE, "name: b, " + FIVE),
        rules("reserve", "name: a, " + FAILURES + THREE),
        rules("several keys", "name: a, key: 'query:k', " + THREE),
        rules("own and common key", "name: a, " + FIVE, "name: b, key: static, " + THREE),
        rules("shared counter", "name: a, counter: c, " + FIVE, "name: b, counter: c, " + THREE),
        rules("ban", "name: a, ban: 2h, " + THREE),
        rules("ban, two keys", "name: a, ban: 2h, " + THREE, "name: b, key: static, " + FIVE),
        rules(
            "ban on each key",
            "name: a, ban: 2h, " + THREE,
            "name: b, key: path, ban: 2h, " + FIVE),
        rules(
            "ban on the later key",
            "name: a, ban: 2h, " + FIVE,
            "name: b, key: path, ban: 2h, " + THREE),
        rules(
            "ban, shared counter",
            "name: a, counter: c, " + THREE,
            "name: b, counter: c, ban: 2h, " + THREE,
            "name: c, key: static, " + FIVE),
        rules("ban not reached", "name: a, ban: 2h, " + FIVE, "name: b, key: static, " + THREE),
        rules("allow", TRIAL + THREE, WALL),
        rules("allow, shared", TRIAL + "sync: shared, " + THREE, WALL),
        rules("allow, concurrency", TRIAL + "algorithm: concurrency, events: 3", WALL),
        rules("allow, reserve", TRIAL + FAILURES + THREE, WALL),
        rules("allow, several keys", TRIAL + "key: 'query:k', " + THREE, WALL),
        rules("allow twice", TRIAL + THREE, "name: b, action: allow, " + FIVE, WALL),
        rules("allow, then a limit", TRIAL + THREE, "name: b, " + FIVE),
        rules("a limit, then allow", "name: a, " + THREE, TRIAL + FIVE, WALL),
        rules(
            "allow, shared counter",
            "name: a, counter: c, " + FIVE,
            TRIAL + "counter: c, " + THREE,
            WALL),
        argumentSet("auto_block", autoBlock(4) + "rules: [{name: a, " + THREE + "}]"),
        argumentSet(
            "auto_block, two keys",
            autoBlock(4)
                + "rules: [{name: a, "
                + THREE
                + "}, {name: b, key: static, "
                + FIVE
                + "}]"),
        argumentSet(
            "auto_block not reached",
            autoBlock(2)
                + "rules: [{name: a, "
                + FIVE
                + "}, {name: b, key: static, "
                + THREE
                + "}]"),
        argumentSet(
            "tier",
            "accounts: {default_tier: free, tiers: {free: {requests_per_hour: 3}}, adaptive: {}}"),
        argumentSet(
            "rule set",
            RuleSetCase.policy(
                "rate: {limit: 3, interval: '1h', burst: 'peak', 'burst-expire': 100}, peak: {limit: 2, interval: '1h'}",
                "request: [[{if: {'#limit-break': 'rate'}, then: {'#reject': 429}}]]")));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void passesRefusalsAndBansAreTheSame(String policy) {
    Result sequential = run(new Gate(policy));
    assertThat(sequential.statuses()).containsKey(200).hasSizeGreaterThan(1);

    for (Kind kind : Kind.values()) {
      for (int seed = 0; seed < SEEDS; seed++) {
        assertThat(run(new Gate(policy).delayed(kind, seed)))
            .as("%s, seed %d", kind, seed)
            .isEqualTo(sequential);
      }
    }
  }

  /** The requests that follow show what the first ones left behind. */
  private static Result run(Gate gate) {
    List<Request> requests =
        Stream.generate(() -> gate.request("GET /?k=1&k=2")).limit(REQUESTS).toList();
    List<Decision> decisions = gate.together(requests);
    List<String> bans =
        gate.ledger().bans().inForce(gate.nowMillis).stream()
            .map(ban -> ban.origin() + " " + ban.label())
            .sorted()
            .toList();
    decisions.forEach(each -> each.settle(200, Headers.of(List.of()), each::release));
    return new Result(
        decisions.stream().collect(groupingBy(ParallelRequestsTest::status, counting())),
        bans,
        gate.statuses(4, "GET /?k=1&k=2"));
  }

  /** A request that was in flight when its address was banned has the limit's refusal instead. */
  private static int status(Decision decision) {
    Hit hit = decision.refusedBy();
    return hit != null && hit.cause() == Hit.Cause.BAN ? 429 : decision.status();
  }

  private static Arguments rules(String name, String... rules) {
    return argumentSet(name, "rules: [{" + String.join("}, {", rules) + "}]");
  }

  private static String autoBlock(int violations) {
    return "access: {auto_block: {violations: " + violations + "}}\n";
  }
}
