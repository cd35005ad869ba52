package dev.headgate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.headgate.engine.net.IpAddress;
import io.github.bucket4j.Bucket;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One whole decision, for a client drawn at random from 10,000. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@State(Scope.Thread)
public class Decisions {
  private static final int CLIENTS = 10_000;

  private final SplittableRandom random = new SplittableRandom(1);
  private final Bench bucket = new Bench("token_bucket", "");
  private final Bench window = new Bench("sliding_window", "");

  private final Bench oneRuleSetLimit = withRuleSet(0);
  private final Bench longRuleSet = withRuleSet(100);

  /** Bounded and expiring, as a limiter in front of strangers must be, and as ours is. */
  private final LoadingCache<IpAddress, Bucket> buckets =
      Caffeine.newBuilder()
          .maximumSize(1_000_000)
          .expireAfterAccess(Duration.ofHours(1))
          .build(
              client ->
                  Bucket.builder()
                      .addLimit(
                          limit ->
                              limit
                                  .capacity(Bench.EVENTS)
                                  .refillGreedy(Bench.EVENTS, Duration.ofHours(1)))
                      .build());

  /** Denies addresses spread over all of IPv4, which few of the clients have. */
  @State(Scope.Thread)
  public static class LongDenyList {
    private final Bench bench =
        new Bench(
            "token_bucket",
            "lists: {drop: {file: drop.txt}}\naccess: {deny: [$drop]}",
            name ->
                IntStream.range(CLIENTS, CLIENTS + 500_000)
                    .mapToObj(number -> Bench.client(number) + "/31")
                    .collect(Collectors.joining("\n"))
                    .getBytes(UTF_8));
  }

  @Benchmark
  public boolean bucket4jInCaffeine() {
    return buckets.get(nextClient()).tryConsumeAndReturnRemaining(1).isConsumed();
  }

  @Benchmark
  public boolean tokenBucket() {
    return bucket.decide(nextClient());
  }

  @Benchmark
  public boolean slidingWindow() {
    return window.decide(nextClient());
  }

  @Benchmark
  public boolean tokenBucketBehind500kRanges(LongDenyList list) {
    return list.bench.decide(nextClient());
  }

  @Benchmark
  public boolean tokenBucketBehindRuleSetLimit() {
    return oneRuleSetLimit.decide(nextClient());
  }

  @Benchmark
  public boolean tokenBucketBehindRuleSetLimitAnd100Matches() {
    return longRuleSet.decide(nextClient());
  }

  private static Bench withRuleSet(int matches) {
    String rules =
        IntStream.range(0, matches)
            .mapToObj(number -> ", {if: {match: [$uri, /" + number + "]}, then: reject}")
            .collect(Collectors.joining());
    return new Bench(
        "token_bucket",
        "ruleset: {limits: {rate: {limit: %s, interval: 1h}}, phases: {request: [[{if: {limit-break: rate}, then: reject}%s]]}}"
            .formatted(Bench.EVENTS, rules));
  }

  private IpAddress nextClient() {
    return Bench.client(random.nextInt(CLIENTS));
  }
}
