package dev.headgate.engine.decision;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.request.Request;

/** A rule with what would otherwise be worked out for each request. */
final class CompiledRule {
  private final Rule rule;
  private final RuleHeaders headers;
  private final long counter;
  private final long preflightCounter;

  CompiledRule(Rule rule, KeyHasher hasher) {
    this.rule = rule;
    this.headers = RuleHeaders.of(rule);
    Quota quota = rule.quota();
    // The limit is left out of the name, so that counts outlive edits to it.
    String name =
        quota == null
            ? rule.id()
            : quota.counter() + "\n" + quota.key() + "\n" + quota.limit().algorithm();
    this.counter = hasher.hash(name);
    this.preflightCounter = hasher.hash(name + "\npreflight");
  }

  Rule rule() {
    return rule;
  }

  RuleHeaders headers() {
    return headers;
  }

  long counter(boolean preflight) {
    return preflight ? preflightCounter : counter;
  }

  boolean matches(Request request) {
    return (rule.service().isAny() || rule.service().matches(request.host()))
        && rule.match().test(request);
  }
}
