package dev.headgate.engine.policy;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import java.time.Duration;

/**
 * The counting half of a rule: how much, of what, for whom.
 *
 * @param window as it is shown to people, such as {@code 1m}; empty for concurrency
 * @param counter rules that name the same counter share its counts
 */
public record Quota(
    Limit limit,
    String window,
    KeySpec key,
    OnMissingKey onMissingKey,
    String counter,
    long cost,
    Sharing sharing) {

  /** What happens to a request that lacks a part of the key. */
  public enum OnMissingKey {
    CLIENT_IP,
    SKIP,
    DENY
  }

  /** How far a count reaches in a cluster. */
  public enum Sync {
    EXACT,
    SHARED,
    LOCAL
  }

  /** A {@code shared} count is handed in {@code steps} times on its way to the limit. */
  public record Sharing(Sync sync, int steps) {}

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
