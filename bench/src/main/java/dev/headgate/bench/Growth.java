package dev.headgate.bench;

import java.lang.management.ManagementFactory;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** What 1 and then 10 million keys cost: memory, time for a decision, and pauses on the way. */
public final class Growth {
  private static final int TIMED_DECISIONS = 2_000_000;
  private static final int ROUNDS = 5;

  private Growth() {}

  public static void main(String[] args) {
    fill(new Bench("sliding_window", ""), 300_000);
    System.out.println(
        "| keys | bytes a key | longest decision while growing | ns a decision | ratio |");
    System.out.println("|---:|---:|---:|---:|---:|");
    double baseline = 0;
    for (int keys : new int[] {1_000_000, 10_000_000}) {
      long before = liveBytes();
      Bench bench = new Bench("fixed_window", "");
      long longestNanos = fill(bench, keys);
      double bytes = (liveBytes() - before) / (double) bench.keys();
      double nanos =
          IntStream.range(0, ROUNDS)
              .mapToDouble(round -> nanosEach(bench, keys))
              .sorted()
              .toArray()[ROUNDS / 2];
      baseline = baseline == 0 ? nanos : baseline;
      System.out.printf(
          "| %,d | %.0f | %.1f ms | %.0f | %.2f |%n",
          bench.keys(), bytes, longestNanos / 1e6, nanos, nanos / baseline);
    }
  }

  /** One hit for each key. Gives the longest, the collector's pauses included. */
  private static long fill(Bench bench, int keys) {
    long longestNanos = 0;
    long last = System.nanoTime();
    for (int number = 0; number < keys; number++) {
      bench.decide(Bench.client(number));
      long now = System.nanoTime();
      longestNanos = Math.max(longestNanos, now - last);
      last = now;
    }
    return longestNanos;
  }

  private static double nanosEach(Bench bench, int keys) {
    SplittableRandom random = new SplittableRandom();
    long began = System.nanoTime();
    for (int i = 0; i < TIMED_DECISIONS; i++) {
      bench.decide(Bench.client(random.nextInt(keys)));
    }
    return (System.nanoTime() - began) / (double) TIMED_DECISIONS;
  }

  private static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
