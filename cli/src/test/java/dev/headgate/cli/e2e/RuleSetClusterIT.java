package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RuleSetClusterIT extends ClusterSandbox {
  private static final String POLICY =
      """
      global: {trusted_proxies: [127.0.0.1]}
      ruleset:
        limits:
          banned: {limit: 1, interval: 1h}
          shared: {limit: 20, interval: 30d}
          own: {limit: 2, interval: 30d, sync-steps: 0}
        phases:
          request:
            - - switch:
                  - [{flag-check: banned}, reject]
                  - [{match: [$uri, /trap]}, {flag: banned}]
                  - [{all: [{match: [$uri, /shared]}, {limit-break: shared}]}, {reject: 429}]
                  - [{all: [{match: [$uri, /own]}, {limit-break: own}]}, {reject: 429}]
      """;

  @Test
  void flagsAreSeenAtOnceAndCountsAreSharedInSteps() throws Exception {
    List<ClusterNode> nodes = List.of(node().policy(POLICY), node("--roles", "rules,limiter"));
    startCluster(nodes.get(0), nodes.get(1));

    // Several clients, so that each node owns some of their counters.
    for (int i = 1; i <= 6; i++) {
      String client = "192.0.2." + i;
      assertThat(passed(nodes, "/shared", client, 40)).isBetween(20L, 25L);
      assertThat(passed(nodes, "/own", client, 8)).isEqualTo(4);
      assertThat(nodes.get(i % 2).send("/trap", client).join().statusCode()).isEqualTo(200);
      assertThat(nodes.get(1 - i % 2).status(client)).isEqualTo(403);
    }
  }

  private static long passed(List<ClusterNode> nodes, String path, String client, int requests) {
    return IntStream.range(0, requests)
        .filter(i -> nodes.get(i % 2).send(path, client).join().statusCode() == 200)
        .count();
  }
}
