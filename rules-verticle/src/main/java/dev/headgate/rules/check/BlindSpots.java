package dev.headgate.rules.check;

import dev.headgate.cluster.Node;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.ruleset.RuleSet;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns, at each deploy, of what cannot be done for requests that another proxy serves. */
public final class BlindSpots extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(BlindSpots.class);

  private final Node node;

  public BlindSpots(Node node) {
    this.node = node;
  }

  @Override
  public Future<?> start() {
    // Not awaited, since the first policy may be long in coming.
    node.policies()
        .follow(
            active ->
                in(active.policy()).forEach(spot -> log.warn("On the check listener, {}", spot)));
    return Future.succeededFuture();
  }

  private static List<String> in(Policy policy) {
    List<String> spots = new ArrayList<>();
    for (Rule rule : policy.rulesAndTierLimits()) {
      String reason = rule.schedule().enabled() ? whyNot(rule) : null;
      if (reason != null) {
        spots.add("rule " + Field.quote(rule.name()) + " cannot work: it needs " + reason);
      }
    }
    if (policy.accounts().adaptive() != null) {
      spots.add("adaptive limits cannot work: they need the response");
    }
    RuleSet ruleSet = policy.ruleSet();
    if (ruleSet != null) {
      spots.add(
          "the rule set can only accept or reject a request by its head"
              + (ruleSet.readsResponse() ? ", and its rules about the response never run" : ""));
    }
    return spots;
  }

  private static @Nullable String whyNot(Rule rule) {
    Set<Need> needs = rule.needs();
    if (needs.contains(Need.RESPONSE)) {
      return "the response";
    }
    if (needs.contains(Need.BODY)) {
      return "the request body";
    }
    if (rule.quota() != null && rule.quota().limit().algorithm() == Algorithm.CONCURRENCY) {
      return "to see the response end";
    }
    return rule.mayChallenge() ? "the answer to its challenge, so nobody can pass it" : null;
  }
}
