package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Counts outlive every process. */
class CountsRestartIT extends CountingSandbox {
  /** Counts are saved every 3 s, well within the 10 s that are promised. */
  private static final long SAVED_MILLIS = 5_000;

  @Test
  void aClusterKeepsItsCountsThroughAStopAndACrashOfAll() throws Exception {
    ClusterNode first = node().policy(policy("local"));
    ClusterNode second = node("--roles", "limiter");
    startCluster(first, second);
    List<String> clients = clientsThatUsed(2, first);

    first.process().terminate();
    second.stop();
    assertThat(first.process().exitCode()).isZero();
    startCluster(first, second);
    awaitUsed(first, "large", clients, 2);

    spend(first, clients, 1);
    awaitUsed(first, "large", clients, 3);
    Thread.sleep(SAVED_MILLIS);
    first.freeze(); // So that it cannot take over and save the other's counts.
    second.kill();
    first.kill();
    startCluster(first, second);
    awaitUsed(first, "large", clients, 3);
  }

  @Test
  void aLoneNodeKeepsItsCountsThroughAStopAndACrash() throws Exception {
    Headgate node = run("--limit", "4/1d").awaitReady();
    assertThat(statuses(2)).containsOnly(200);
    assertThat(node.terminate().exitCode()).isZero();

    node = run("--limit", "4/1d").awaitReady();
    assertThat(statuses(1)).containsOnly(200);
    Thread.sleep(SAVED_MILLIS);
    node.kill();

    run("--limit", "4/1d").awaitReady();
    assertThat(statuses(2)).containsExactly(200, 429);
  }
}
