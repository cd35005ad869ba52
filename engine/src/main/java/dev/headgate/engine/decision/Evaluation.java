package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.decision.Hit.Cause;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Quota.OnMissingKey;
import dev.headgate.engine.request.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One request on its way through the rules. It gathers a charge from each rule that matches and
 * hands them to the counters together, so that a refused request spends nothing.
 */
final class Evaluation implements Counters.Listener {
  private final CompiledPolicy policy;
  private final Request request;
  private final Counters counters;
  private final long nowMillis;
  private final Consumer<Decision> done;
  private final List<CompiledRule> candidates;
  private final List<Hit> hits = new ArrayList<>(2);
  private int next;

  Evaluation(
      CompiledPolicy policy,
      Request request,
      Counters counters,
      long nowMillis,
      Consumer<Decision> done) {
    this.policy = policy;
    this.request = request;
    this.counters = counters;
    this.nowMillis = nowMillis;
    this.done = done;
    this.candidates = policy.candidates(request);
  }

  void run() {
    while (next < candidates.size()) {
      CompiledRule rule = candidates.get(next++);
      Action action = rule.rule().actionAt(nowMillis);
      if (action == null || !rule.matches(request)) {
        continue;
      }
      int first = hits.size();
      addHits(rule, action);
      if (hits.size() == first) {
        continue;
      }
      Hit hit = hits.get(first);
      if (action == Action.ALLOW) {
        allowIfWithinLimit(hits.subList(first, hits.size()));
        return;
      }
      if (hit.cause() != Cause.LIMIT && hit.refuses()) {
        finish(List.of(hit), Outcome.REFUSED);
        return;
      }
    }
    charge();
  }

  private void addHits(CompiledRule rule, Action action) {
    Quota quota = rule.rule().quota();
    if (quota == null) {
      hits.add(new Hit(rule, action, Cause.MATCH, null));
      return;
    }
    boolean preflight = request.isPreflight();
    // A browser sends no credentials with a preflight, so it may not be refused for lacking them.
    boolean addressStandsIn =
        quota.onMissingKey() == OnMissingKey.CLIENT_IP
            || (preflight && quota.onMissingKey() == OnMissingKey.DENY);
    long[] keys = policy.keys().of(quota.key(), request, addressStandsIn);
    if (keys.length > 0 && keys.length <= Keys.MAX_PER_REQUEST) {
      Mode mode = action.refuses() ? Mode.TAKE : Mode.WATCH;
      for (long key : keys) {
        hits.add(
            new Hit(
                rule,
                action,
                Cause.LIMIT,
                new Charge(rule.counter(preflight), key, quota.limit(), quota.cost(), mode)));
      }
    } else if (action != Action.ALLOW
        && (keys.length > 0 || quota.onMissingKey() == OnMissingKey.DENY)) {
      hits.add(
          new Hit(rule, action, keys.length > 0 ? Cause.TOO_MANY_KEYS : Cause.MISSING_KEY, null));
    }
  }

  /** Whether later rules apply depends on a count, so that count is looked at first. */
  private void allowIfWithinLimit(List<Hit> allowance) {
    List<Charge> looks = new ArrayList<>();
    for (Hit hit : allowance) {
      Charge charge = hit.charge();
      if (charge != null) {
        looks.add(ChargeSet.inMode(charge, Mode.PEEK));
      }
    }
    if (looks.isEmpty()) {
      charge();
      return;
    }
    counters.charge(
        looks,
        outcome -> {
          if (outcome == Outcome.PASSED && looks.stream().noneMatch(Charge::over)) {
            charge();
          } else {
            allowance.clear();
            run();
          }
        });
  }

  private void charge() {
    List<Charge> charges = ChargeSet.of(hits);
    if (charges.isEmpty()) {
      finish(hits, Outcome.PASSED);
    } else {
      counters.charge(charges, this);
    }
  }

  @Override
  public void charged(Outcome outcome) {
    if (outcome == Outcome.UNAVAILABLE) {
      hits.removeIf(hit -> hit.charge() != null);
    }
    finish(hits, outcome);
  }

  private void finish(List<Hit> judged, Outcome outcome) {
    done.accept(new Decision(policy, request, counters, nowMillis, judged, outcome));
  }
}
