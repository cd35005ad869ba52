package dev.headgate.engine.policy;

import dev.headgate.engine.account.Credentials;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who the customers are, and what each tier of them may use.
 *
 * @param defaultTier for anonymous clients, and for accounts whose tier is not known
 */
public record Accounts(
    Credentials credentials,
    Map<String, Tier> tiers,
    @Nullable String defaultTier,
    @Nullable Adaptive adaptive) {

  /**
   * One tier.
   *
   * @param limits a rule for each of its limits, keyed by account
   * @param priority higher is served first when a service is full
   */
  public record Tier(String name, List<Rule> limits, int priority) {}

  /** One direction in which behaviour moves an account's limits. */
  public record Scale(long threshold, int maxLevel, double multiplier) {
    /** From 1 at level 0, in equal steps, to the full multiplier at the top level. */
    public double at(long level) {
      return 1 + (multiplier - 1) * Math.min(level, maxLevel) / maxLevel;
    }
  }

  /** How limits follow behaviour. */
  public record Adaptive(
      Scale trust, Scale suspicion, Duration decayInterval, Duration goodPeriod) {}

  public @Nullable Tier tier(@Nullable String name) {
    Tier named = name == null ? null : tiers.get(name);
    return named != null || defaultTier == null ? named : tiers.get(defaultTier);
  }
}
