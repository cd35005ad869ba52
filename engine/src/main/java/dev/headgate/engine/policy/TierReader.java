package dev.headgate.engine.policy;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Sync;
import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.match.Match;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Accounts.Tier;
import dev.headgate.engine.policy.Quota.OnMissingKey;
import dev.headgate.engine.policy.Quota.Sharing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a tier as rules, so that its limits are charged, shown and looked up like any other. */
final class TierReader {
  private static final KeySpec ACCOUNT = KeySpec.parse("account");

  private final String name;
  private final Global global;
  private final List<Rule> limits = new ArrayList<>();

  private TierReader(String name, Global global) {
    this.name = name;
    this.global = global;
  }

  static Tier read(String name, Field tier, Global global) {
    tier.withOnly(
        "requests_per_minute",
        "requests_per_hour",
        "requests_per_day",
        "burst_size",
        "concurrent_requests",
        "priority");
    if (!tier.get("requests_per_minute").isPresent()) {
      tier.get("burst_size").forbid("needs requests_per_minute, the rate at which it refills");
    }
    Optional<Long> burst = amount(tier, "burst_size");
    TierReader reader = new TierReader(name, global);
    amount(tier, "requests_per_minute")
        .ifPresent(
            events ->
                reader.add("minute", Algorithm.TOKEN_BUCKET, events, "1m", burst.orElse(events)));
    amount(tier, "requests_per_hour")
        .ifPresent(events -> reader.add("hour", Algorithm.SLIDING_WINDOW, events, "1h", events));
    amount(tier, "requests_per_day")
        .ifPresent(events -> reader.add("day", Algorithm.SLIDING_WINDOW, events, "1d", events));
    amount(tier, "concurrent_requests")
        .ifPresent(events -> reader.add("concurrent", Algorithm.CONCURRENCY, events, "", events));
    return new Tier(
        name, List.copyOf(reader.limits), tier.get("priority").integer(0, 1_000_000).orElse(0));
  }

  private static Optional<Long> amount(Field tier, String field) {
    return tier.get(field).whole(1, QuotaReader.MAX_EVENTS);
  }

  /**
   * All tiers count on the same counters, so an account that changes tier keeps what it has used.
   */
  private void add(String span, Algorithm algorithm, long events, String window, long burst) {
    long windowMicros = window.isEmpty() ? 0 : Durations.parse(window).toMillis() * 1000;
    Limit limit =
        new Limit(algorithm, events, windowMicros, burst, 0, Limit.Alignment.FIRST_REQUEST);
    Sharing sharing = new Sharing(global.distribution().enabled() ? Sync.EXACT : Sync.LOCAL, 1);
    Quota quota =
        new Quota(
            limit,
            window,
            ACCOUNT,
            OnMissingKey.CLIENT_IP,
            "tier " + span,
            Spending.ONE_EACH,
            null,
            sharing);
    String id = "tier:" + name + ":" + span;
    limits.add(
        new Rule(
            id,
            id,
            HostPattern.ANY,
            0,
            Match.ALWAYS,
            quota,
            Action.DENY,
            Reply.USUAL,
            global.headers(),
            Rule.Schedule.ALWAYS));
  }
}
