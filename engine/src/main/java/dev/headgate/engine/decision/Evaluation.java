package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.decision.Hit.Cause;
import dev.headgate.engine.policy.Accounts;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.BodySource;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.ruleset.Ending;
import dev.headgate.engine.ruleset.Run;
import dev.headgate.engine.ruleset.Surroundings;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request on its way through a policy: access lists, rule set, rules, and then its account's
 * tier. It gathers a charge from each limit that matches and hands them to the counters together,
 * so that a refused request spends nothing. It pauses wherever it needs a body or a count, and goes
 * on from the next rule.
 */
final class Evaluation implements Counters.Listener {
  private final CompiledPolicy policy;
  private final Request request;
  private final Ledger ledger;
  private final Consumer<Decision> done;
  private List<Hit> hits = new ArrayList<>(2);
  private List<CompiledRule> candidates = List.of();
  private long nowMicros;
  private long nowMillis;
  private int next;
  private boolean challenged;
  private @Nullable Runnable afterPass;
  private @Nullable Behaviour behaviour;
  private @Nullable Run ruleSetRun;

  Evaluation(CompiledPolicy policy, Request request, Ledger ledger, Consumer<Decision> done) {
    this.policy = policy;
    this.request = request;
    this.ledger = ledger;
    this.done = done;
    readClock();
  }

  void start(Surroundings surroundings) {
    Hit listed = policy.access().decide(request, ledger.bans(), nowMillis);
    if (listed != null) {
      finish(List.of(listed), listed.refuses() ? Outcome.REFUSED : Outcome.PASSED);
      return;
    }
    policy.identify(request, nowMillis);
    RuleSetCheck ruleSet = policy.ruleSet();
    if (ruleSet == null) {
      startRules();
      return;
    }
    Run run = ruleSet.newRun(request, ledger, surroundings);
    ruleSetRun = run;
    run.onRequest(() -> followRuleSet(run, ruleSet.rejection(run, request)));
  }

  private void followRuleSet(Run run, @Nullable Hit rejection) {
    readClock();
    if (rejection != null) {
      hits.add(rejection);
      charged(Outcome.REFUSED);
    } else if (run.failedClosed()) {
      finish(hits, Outcome.UNAVAILABLE);
    } else if (run.ending() != null && run.ending().kind() == Ending.Kind.ACCEPTED) {
      charge();
    } else {
      startRules();
    }
  }

  private void startRules() {
    candidates = policy.candidates(request);
    applyRules();
  }

  private void applyRules() {
    for (; next < candidates.size(); next++) {
      CompiledRule rule = candidates.get(next);
      Action action = rule.rule().actionAt(nowMillis);
      if (action == null || policy.access().exempts(request, rule.rule(), nowMillis)) {
        continue;
      }
      if (rule.readsBody() && pausesForBody(rule)) {
        return;
      }
      if (rule.matches(request, action) && !isCleared(action) && !apply(rule, action)) {
        return;
      }
    }
    applyTier();
  }

  /** The body is read only if the rest of the request leaves the rule a chance to match. */
  private boolean pausesForBody(CompiledRule rule) {
    BodySource source = request.bodySource();
    if (source == null || request.body() != null) {
      return false;
    }
    request.setBody(Body.unknown());
    boolean mayMatch = rule.matches(request, Action.DENY);
    request.setBody(null);
    if (mayMatch) {
      source.read(
          policy.policy().global().maxInspectedBodyBytes(),
          body -> {
            request.setBody(body);
            readClock();
            applyRules();
          });
    }
    return mayMatch;
  }

  private boolean isCleared(Action action) {
    return action == Action.CHALLENGE && policy.challenges().isCleared(request, nowMillis);
  }

  /** Whether to go on to the next rule. */
  private boolean apply(CompiledRule rule, Action action) {
    int first = hits.size();
    RuleHits.add(hits, rule, action, request, policy.keys(), ledger.bans(), nowMillis);
    if (action == Action.ALLOW && hits.size() > first) {
      allow(first);
      return false;
    }
    for (int i = first; i < hits.size(); i++) {
      Hit hit = hits.get(i);
      if (hit.cause() != Cause.LIMIT && hit.refusesOutright()) {
        refuse(List.of(hit));
        return false;
      }
      challenged |= hit.cause() != Cause.LIMIT && hit.refuses();
    }
    return true;
  }

  /** The hits from this index on are an {@code allow} rule's. */
  private void allow(int first) {
    if (hits.get(first).cause() != Cause.LIMIT) {
      charge();
      return;
    }
    chargeWithAllowance(
        first,
        () -> {
          hits.subList(first, hits.size()).forEach(Hit::refuseNothing);
          allowByFallback(first);
        });
  }

  /**
   * Charges an allowance in one set with the earlier rules, so that the charge itself decides
   * whether later rules apply. The attempt is a copy of the hits, which stay as they are for the
   * next set if the allowance is used up.
   */
  private void chargeWithAllowance(int first, Runnable unavailable) {
    List<Hit> attempt = unanswered();
    List<Charge> charges = chargesOf(attempt);
    Counters.Listener listener =
        outcome -> {
          List<Hit> allowance = attempt.subList(first, attempt.size());
          if (outcome == Outcome.UNAVAILABLE) {
            unavailable.run();
          } else if (outcome == Outcome.PASSED && allowance.stream().anyMatch(Hit::isSkipped)) {
            ledger.counters().charge(ChargeSet.refunds(charges), undone -> unavailable.run());
          } else if (allowance.stream().noneMatch(Hit::isOver)) {
            hits = attempt;
            charged(outcome);
          } else if (outcome == Outcome.REFUSED) {
            skipAllowance(first);
          } else {
            ledger.counters().charge(ChargeSet.refunds(charges), undone -> skipAllowance(first));
          }
        };
    ledger.counters().chargeAt(nowMicros, charges, listener);
  }

  /**
   * While an owner is out of reach, a node still answers the charges that cannot refuse from its
   * own share, whatever {@code on_limiter_failure} says. Such a charge does not stop the rest of
   * its set, so a look comes first and spares nearly all refunds.
   */
  private void allowByFallback(int first) {
    List<Charge> looks =
        hits.subList(first, hits.size()).stream()
            .map(hit -> Objects.requireNonNull(hit.charge()))
            .map(charge -> charge.again(charge.cost(), Mode.PEEK))
            .toList();
    ledger
        .counters()
        .charge(
            looks,
            outcome -> {
              if (outcome == Outcome.PASSED && looks.stream().noneMatch(Charge::over)) {
                chargeWithAllowance(first, () -> charged(Outcome.UNAVAILABLE));
              } else {
                skipAllowance(first);
              }
            });
  }

  private void skipAllowance(int first) {
    hits.subList(first, hits.size()).clear();
    next++;
    readClock();
    applyRules();
  }

  private List<Hit> unanswered() {
    List<Hit> copies = new ArrayList<>(hits.size());
    hits.forEach(hit -> copies.add(hit.unanswered()));
    return copies;
  }

  private void applyTier() {
    Accounts.Tier tier = policy.policy().accounts().tier(request.identity().tier());
    behaviour = tier == null ? null : policy.tiers().behaviourOf(request);
    if (tier == null) {
      charge();
    } else if (behaviour == null) {
      applyTier(tier, Levels.NEUTRAL);
    } else {
      behaviour.read(ledger, levels -> applyTier(tier, levels));
    }
  }

  private void applyTier(Accounts.Tier tier, Levels levels) {
    for (CompiledRule limit : policy.tiers().limits(tier, levels)) {
      if (!apply(limit, Action.DENY)) {
        return;
      }
    }
    charge();
  }

  private List<Charge> chargesOf(List<Hit> judged) {
    if (challenged) {
      // The limits are still asked, since a client over one should hear that, not solve a puzzle.
      judged.forEach(Hit::spendNothing);
    }
    List<Charge> charges = ChargeSet.of(judged);
    afterPass = challenged ? null : policy.sanctions().prepare(judged, charges, request, ledger);
    return charges;
  }

  private void charge() {
    List<Charge> charges = chargesOf(hits);
    if (charges.isEmpty()) {
      charged(Outcome.PASSED);
    } else {
      ledger.counters().chargeAt(nowMicros, charges, this);
    }
  }

  @Override
  public void charged(Outcome outcome) {
    boolean uncounted =
        outcome == Outcome.UNAVAILABLE && hits.removeIf(hit -> hit.cause() == Cause.LIMIT);
    if (outcome == Outcome.REFUSED) {
      refuse(hits);
      return;
    }
    if (outcome == Outcome.PASSED && afterPass != null) {
      afterPass.run();
    }
    if (challenged) {
      finish(hits, Outcome.REFUSED);
    } else {
      finish(hits, uncounted ? Outcome.UNAVAILABLE : Outcome.PASSED);
    }
  }

  private void refuse(List<Hit> judged) {
    policy.sanctions().refused(judged, request, ledger, () -> finish(judged, Outcome.REFUSED));
  }

  private void readClock() {
    nowMicros = ledger.nowMicros();
    nowMillis = ledger.wallMillisAt(nowMicros);
  }

  private void finish(List<Hit> judged, Outcome outcome) {
    done.accept(
        new Decision(policy, request, ledger, nowMillis, judged, outcome, behaviour, ruleSetRun));
  }
}
