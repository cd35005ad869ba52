package dev.headgate.engine.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.net.HostPattern;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Which requests, how many, and what then.
 *
 * @param match the conditions and the expression together
 * @param quota null if the rule acts on every match
 */
public record Rule(
    String id,
    String name,
    HostPattern service,
    int priority,
    Match match,
    @Nullable Quota quota,
    Action action,
    Reply reply,
    Set<HeaderFamily> headers,
    Schedule schedule) {

  /** When the rule is in force. */
  public record Schedule(
      boolean enabled, @Nullable Instant until, @Nullable RuleOverride override) {
    public static final Schedule ALWAYS = new Schedule(true, null, null);
  }

  /** A change that lapses by itself. What it does not name stays as the rule has it. */
  public record RuleOverride(@Nullable Action action, @Nullable Boolean enabled, Instant until) {}

  /** The id of a rule that was written without one. */
  public static String stableId(HostPattern service, String name) {
    return UUID.nameUUIDFromBytes((service + "/" + name).getBytes(UTF_8)).toString();
  }

  /** A name that no other rule has. */
  public String qualifiedName() {
    return service + "/" + name;
  }

  /** What the rule does at this time; null if it is switched off or has lapsed. */
  public @Nullable Action actionAt(long nowMillis) {
    if (schedule.until() != null && nowMillis >= schedule.until().toEpochMilli()) {
      return null;
    }
    RuleOverride override = schedule.override();
    if (override == null || nowMillis >= override.until().toEpochMilli()) {
      return schedule.enabled() ? action : null;
    }
    boolean enabled = override.enabled() == null ? schedule.enabled() : override.enabled();
    if (!enabled) {
      return null;
    }
    return override.action() == null ? action : override.action();
  }

  /** What the rule reads beyond the head of a request. */
  public Set<Need> needs() {
    Set<Need> needs = EnumSet.noneOf(Need.class);
    needs.addAll(match.needs());
    if (quota != null) {
      needs.addAll(quota.needs());
    }
    return needs;
  }

  /** The rule with its limit multiplied, though never to less than one. */
  public Rule scaled(double multiplier) {
    return quota == null
        ? this
        : new Rule(
            id,
            name,
            service,
            priority,
            match,
            quota.scaled(multiplier),
            action,
            reply,
            headers,
            schedule);
  }

  /** Whether it challenges, or will while an override lasts. */
  public boolean mayChallenge() {
    return action == Action.CHALLENGE
        || (schedule.override() != null && schedule.override().action() == Action.CHALLENGE);
  }

  Rule withoutOverride() {
    Schedule plain = new Schedule(schedule.enabled(), schedule.until(), null);
    return new Rule(id, name, service, priority, match, quota, action, reply, headers, plain);
  }
}
