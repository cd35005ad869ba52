package dev.headgate.engine.policy;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.match.Need;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The counting half of a rule: how much, of what, for whom.
 *
 * @param window as it is shown to people, such as {@code 1m}; empty for concurrency
 * @param counter rules that name the same counter share its counts
 * @param ban how long a key that goes over the limit stays refused
 */
public record Quota(
    Limit limit,
    String window,
    KeySpec key,
    OnMissingKey onMissingKey,
    String counter,
    Spending spending,
    @Nullable Duration ban,
    Sharing sharing) {

  /** What happens to a request that lacks a part of the key. */
  public enum OnMissingKey {
    CLIENT_IP,
    SKIP,
    DENY
  }

  /** A {@code shared} count is handed in {@code steps} times on its way to the limit. */
  public record Sharing(Sync sync, int steps) {}

  Set<Need> needs() {
    Set<Need> needs = EnumSet.noneOf(Need.class);
    if (spending.countWhen() != null) {
      needs.addAll(spending.countWhen().needs());
    }
    if (spending.dependsOnResponse()) {
      needs.add(Need.RESPONSE);
    }
    if (key.readsBody()) {
      needs.add(Need.BODY);
    }
    return needs;
  }

  Quota scaled(double multiplier) {
    Limit scaled =
        new Limit(
            limit.algorithm(),
            times(limit.events(), multiplier),
            limit.windowMicros(),
            times(limit.burst(), multiplier),
            limit.maxDelayMicros(),
            limit.alignment());
    return new Quota(scaled, window, key, onMissingKey, counter, spending, ban, sharing);
  }

  /** Rounds down, though not for the error in a product such as 10 times 0.7. */
  private static long times(long amount, double multiplier) {
    return Math.max(1, Math.min((long) (amount * multiplier + 1e-6), QuotaReader.MAX_EVENTS));
  }

  /** The limit in words, such as "100 per 1m (token_bucket, burst 20)". */
  public String describe() {
    if (limit.algorithm() == Algorithm.CONCURRENCY) {
      return limit.events() + " at a time";
    }
    StringBuilder details = new StringBuilder(Field.word(limit.algorithm()));
    if (limit.algorithm() == Algorithm.TOKEN_BUCKET) {
      details.append(", burst ").append(limit.burst());
    }
    if (limit.maxDelayMicros() > 0) {
      details
          .append(", may wait ")
          .append(Durations.format(Duration.ofMillis(limit.maxDelayMicros() / 1000)));
    }
    if (limit.alignment() != Limit.Alignment.FIRST_REQUEST) {
      details.append(", by the UTC calendar");
    }
    return limit.events() + " per " + window + " (" + details + ")";
  }
}
