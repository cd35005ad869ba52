package dev.headgate.limiter.simulation;

import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.LongStream;
import org.slf4j.LoggerFactory;

/** Runs many seeds on every core, and prints the worst overshoot for each kind of fault. */
public final class Campaign {
  private static final int FAILURES_SHOWN = 5;

  private final Queue<Simulation.Result> results = new ConcurrentLinkedQueue<>();
  private final Queue<String> failures = new ConcurrentLinkedQueue<>();

  private Campaign() {}

  /** Takes the number of seeds, and the first. */
  public static void main(String[] args) {
    ((ch.qos.logback.classic.Logger) LoggerFactory.getLogger("dev.headgate"))
        .setLevel(ch.qos.logback.classic.Level.ERROR);
    long first = Long.parseLong(args[1]);
    Campaign campaign = new Campaign();
    LongStream.range(first, first + Long.parseLong(args[0])).parallel().forEach(campaign::run);
    campaign.print();
    System.exit(campaign.failures.isEmpty() ? 0 : 1);
  }

  private void run(long seed) {
    try {
      results.add(new Simulation(seed).run());
    } catch (AssertionError broken) {
      failures.add(broken.getMessage());
    }
  }

  private void print() {
    System.out.println("| fault | runs | most nodes | passed, median | 99th percentile | worst |");
    System.out.println("|---|--:|--:|--:|--:|--:|");
    for (Fault fault : Fault.values()) {
      List<Simulation.Result> runs = results.stream().filter(run -> run.fault() == fault).toList();
      // A key that never reached its limit says nothing of overshoot.
      double[] passed =
          runs.stream()
              .mapToDouble(Simulation.Result::overshoot)
              .filter(x -> x >= 1)
              .sorted()
              .toArray();
      if (passed.length > 0) {
        System.out.printf(
            "| %s | %d | %d | %.0f%% | %.0f%% | %.0f%% |%n",
            fault.name().toLowerCase(Locale.ROOT).replace('_', ' '),
            runs.size(),
            runs.stream().mapToInt(Simulation.Result::nodes).max().orElseThrow(),
            100 * passed[passed.length / 2],
            100 * passed[passed.length * 99 / 100],
            100 * passed[passed.length - 1]);
      }
    }
    failures.stream().limit(FAILURES_SHOWN).forEach(failure -> System.out.println("\n" + failure));
    System.out.println();
    failures.forEach(failure -> System.out.println(failure.lines().findFirst().orElseThrow()));
    System.out.printf("%d passed, %d failed%n", results.size(), failures.size());
  }
}
