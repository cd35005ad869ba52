package dev.headgate.engine.decision;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.Hit.Cause;
import dev.headgate.engine.match.Match;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Access;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.Reply;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.request.Request;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The checks that come before any rule: the deny list, bans on addresses, and the allow list. */
final class AccessCheck {
  private final Access access;
  private final Keys keys;
  private final CompiledRule denied;
  private final CompiledRule banned;
  private final CompiledRule allowed;

  AccessCheck(Access access, Keys keys, KeyHasher hasher) {
    this.access = access;
    this.keys = keys;
    this.denied = standIn("access.deny", Action.BLOCK, hasher);
    this.banned = standIn("access.ban", Action.BLOCK, hasher);
    this.allowed = standIn("access.allow", Action.ALLOW, hasher);
  }

  /** The hit that decides the request without any rule, if there is one. */
  @Nullable Hit decide(Request request, BanList bans, long nowMillis) {
    for (Access.Entry entry : access.deny()) {
      if (entry.holds(request.client(), request.host(), nowMillis)) {
        return new Hit(denied, Action.BLOCK, Cause.MATCH, null);
      }
    }
    Ban ban = bans.isEmpty() ? null : bans.find(keys.banOn(request.client()), nowMillis);
    if (ban != null) {
      return Hit.banned(banned, Action.BLOCK, ban, nowMillis);
    }
    for (Access.Entry entry : access.allow()) {
      if (entry.terms().ruleIds().isEmpty()
          && entry.holds(request.client(), request.host(), nowMillis)) {
        return new Hit(allowed, Action.ALLOW, Cause.MATCH, null);
      }
    }
    return null;
  }

  /** Whether an allowance takes the request past this one rule. */
  boolean exempts(Request request, Rule rule, long nowMillis) {
    for (Access.Entry entry : access.allow()) {
      if (entry.terms().ruleIds().contains(rule.id())
          && entry.holds(request.client(), request.host(), nowMillis)) {
        return true;
      }
    }
    return false;
  }

  /** Answers and events name a rule, so each list has one that stands for it. */
  private static CompiledRule standIn(String name, Action action, KeyHasher hasher) {
    return new CompiledRule(
        new Rule(
            name,
            name,
            HostPattern.ANY,
            0,
            Match.ALWAYS,
            null,
            action,
            Reply.USUAL,
            Set.of(),
            Rule.Schedule.ALWAYS),
        hasher);
  }
}
