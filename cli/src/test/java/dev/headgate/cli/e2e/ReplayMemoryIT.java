package dev.headgate.cli.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayMemoryIT extends Sandbox {
  private static final String RULE = "  - {name: r%d, events: 30, window: 1h}\n";
  private static final String LINE =
      "10.0.%d.%d - - [01/Mar/2024:12:00:%02d +0000] \"GET / HTTP/1.1\" 200 0\n";

  /** This heap leaves 16 MB for logs, and 2,000 clients need 0.5 MB for each rule. */
  @ParameterizedTest
  @CsvSource({"1, false", "50, true"})
  void theReportSaysWhenSlidingWindowsLostPrecision(int rules, boolean lost) throws Exception {
    write(
        "policy.yaml",
        "rules:\n" + IntStream.range(0, rules).mapToObj(RULE::formatted).collect(joining()));
    StringBuilder log = new StringBuilder();
    for (int second = 0; second < 30; second++) {
      for (int client = 0; client < 2000; client++) {
        log.append(LINE.formatted(client / 256, client % 256, second));
      }
    }
    write("access.log", log.toString());
    jvmFlags.add("-Xmx200m");

    Headgate replay = headgate("replay", "access.log", "--policy", "policy.yaml", "--json");

    assertThat(replay.exitCode()).as(replay.stderr()).isZero();
    assertThat(replay.stdout().contains("Sliding windows lost precision")).isEqualTo(lost);
    assertThat(replay.stdout()).doesNotContain("Counters were dropped");
  }
}
