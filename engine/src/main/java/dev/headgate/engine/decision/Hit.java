package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.Rule;
import org.jspecify.annotations.Nullable;

/** What one rule made of a request that it matched. */
public final class Hit {

  /** Why a rule acts, if it does. */
  public enum Cause {
    /** It has a limit, and acts if its charge is over. */
    LIMIT,
    /** It has no limit. */
    MATCH,
    MISSING_KEY,
    TOO_MANY_KEYS
  }

  private final CompiledRule rule;
  private final Action action;
  private final Cause cause;
  private final @Nullable Charge charge;

  Hit(CompiledRule rule, Action action, Cause cause, @Nullable Charge charge) {
    this.rule = rule;
    this.action = action;
    this.cause = cause;
    this.charge = charge;
  }

  public Rule rule() {
    return rule.rule();
  }

  /** The rule's action at the time, which an override may have changed. */
  public Action action() {
    return action;
  }

  public Cause cause() {
    return cause;
  }

  /** Whether the rule refused the request or, for {@code log_only}, would have. */
  public boolean objects() {
    return action != Action.ALLOW && (charge == null || charge.over());
  }

  boolean refuses() {
    return action.refuses() && objects();
  }

  @Nullable Charge charge() {
    return charge;
  }

  Hit with(Charge other) {
    return new Hit(rule, action, cause, other);
  }

  RuleHeaders headers() {
    return rule.headers();
  }
}
