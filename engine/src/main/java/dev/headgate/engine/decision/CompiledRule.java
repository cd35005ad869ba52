package dev.headgate.engine.decision;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.KeySpec.Source;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.request.Request;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rule with what would otherwise be worked out for each request. */
final class CompiledRule {
  private static final Limit NO_LIMIT =
      new Limit(Algorithm.CONCURRENCY, 1, 0, 1, 0, Limit.Alignment.FIRST_REQUEST);

  /** Turns the hash of a counter into that of its twin: see {@link #settledCount}. */
  private static final long SETTLED = 0x73_6574_746c_6564L;

  private final Rule rule;
  private final RuleHeaders headers;
  private final @Nullable String usualJsonStart;
  private final Limit limit;
  private final Placement placement;
  private final long counter;
  private final long preflightCounter;
  private final long banScope;
  private final boolean readsBody;
  private final boolean bansBySettled;

  CompiledRule(Rule rule, KeyHasher hasher) {
    this.rule = rule;
    this.headers = RuleHeaders.of(rule);
    this.usualJsonStart = Refusals.usualJsonStart(rule);
    Quota quota = rule.quota();
    this.limit = quota == null ? NO_LIMIT : quota.limit();
    this.placement = quota == null ? Placement.EXACT : placement(quota);
    // The limit is left out of the name, so that counts outlive edits to it.
    String name =
        quota == null ? rule.id() : quota.counter() + "\n" + quota.key() + "\n" + limit.algorithm();
    this.counter = hasher.hash(name);
    this.preflightCounter = hasher.hash(name + "\npreflight");
    this.banScope = hasher.hash(rule.id() + "\nban");
    this.readsBody = rule.needs().contains(Need.BODY);
    this.bansBySettled = quota != null && bansBySettled(quota);
  }

  /** Whether the rule both reserves and bans: see {@link #settledCount}. */
  static boolean bansBySettled(Quota quota) {
    return quota.ban() != null
        && quota.spending().reserve()
        && quota.spending().dependsOnResponse();
  }

  Rule rule() {
    return rule;
  }

  RuleHeaders headers() {
    return headers;
  }

  @Nullable String usualJsonStart() {
    return usualJsonStart;
  }

  boolean readsBody() {
    return readsBody;
  }

  Charge charge(long key, boolean preflight, long cost, Charge.Mode mode) {
    return new Charge(preflight ? preflightCounter : counter, key, limit, cost, mode)
        .placed(placement);
  }

  /**
   * A look at the twin of a count that holds reserved permits. The twin is charged only once the
   * answer is known, and alone leads to a ban, so that honest requests in parallel earn none. Null
   * if the rule does not both reserve and ban.
   */
  @Nullable Charge settledCount(Charge reserved) {
    return bansBySettled ? twin(reserved, Charge.Mode.PEEK) : null;
  }

  boolean isSettledCount(Charge charge) {
    return bansBySettled && charge.counter() != counter && charge.counter() != preflightCounter;
  }

  /** Whether going over this count is grounds for the rule's ban. */
  boolean bansBy(Charge over) {
    return !bansBySettled || isSettledCount(over);
  }

  List<Charge> resets(long key) {
    Charge usual = charge(key, false, 0, Charge.Mode.RESET);
    Charge preflights = charge(key, true, 0, Charge.Mode.RESET);
    return bansBySettled
        ? List.of(
            usual, preflights, twin(usual, Charge.Mode.RESET), twin(preflights, Charge.Mode.RESET))
        : List.of(usual, preflights);
  }

  private Charge twin(Charge charge, Charge.Mode mode) {
    return new Charge(charge.counter() ^ SETTLED, charge.key(), limit, charge.cost(), mode)
        .placed(placement);
  }

  Ban.Subject banOn(long key) {
    return new Ban.Subject(banScope, key);
  }

  /** A body too long to judge matches a rule that restricts, and no rule that grants. */
  boolean matches(Request request, Action action) {
    return (rule.service().isAny() || rule.service().matches(request.host()))
        && (action == Action.ALLOW
            ? rule.match().surelyHolds(request)
            : rule.match().test(request));
  }

  private static Placement placement(Quota quota) {
    Set<Source> impersonal = EnumSet.of(Source.STATIC, Source.PATH, Source.METHOD, Source.HOST);
    return new Placement(
        quota.sharing().sync(),
        quota.sharing().steps(),
        quota.key().parts().stream().allMatch(part -> impersonal.contains(part.source())),
        quota.limit().algorithm() == Algorithm.CONCURRENCY || quota.spending().reserve());
  }
}
