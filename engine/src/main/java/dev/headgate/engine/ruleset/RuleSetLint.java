package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.template.Variables;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Finds the steps of a rule set that cannot do what they seem to, where they stand. */
final class RuleSetLint {
  private static final Set<String> OF_CONNECTION =
      Set.of(
          "remote_addr",
          "binary_remote_addr",
          "request_real_ip",
          "realip_remote_addr",
          "scheme",
          "https");

  private final Set<Problem> warnings = new LinkedHashSet<>();
  private final boolean limitsFollow;
  private boolean searched;
  private @Nullable String alwaysEndedBy;

  private RuleSetLint(boolean limitsFollow) {
    this.limitsFollow = limitsFollow;
  }

  static Set<Problem> warnings(Map<Phase, List<RuleSet.Entry>> phases, boolean limitsFollow) {
    RuleSetLint lint = new RuleSetLint(limitsFollow);
    phases.forEach(
        (phase, entries) -> {
          Set<String> seen = new HashSet<>();
          entries.stream()
              .map(RuleSet.Entry::rule)
              .filter(rule -> seen.add(rule.name()))
              .forEach(rule -> lint.check(phase, rule));
        });
    return lint.warnings;
  }

  private void check(Phase phase, Script rule) {
    Step first = rule.first();
    if (first == null) {
      return;
    }
    if (alwaysEndedBy != null) {
      warn(
          first, "never runs, because " + Field.quote(alwaysEndedBy) + " ends every request first");
      return;
    }
    searched |=
        rule.steps().stream().anyMatch(step -> step.operation() instanceof Conditions.Search);
    rule.steps().forEach(step -> check(phase, step));
    Step ending = unconditionalEnding(first);
    if (ending != null
        && phase != Phase.TLS_CONNECT
        && phase != Phase.BODY_DATA
        && phase != Phase.PROXY_RESPONSE) {
      alwaysEndedBy = rule.name();
      if (limitsFollow && !phase.followsRequest() && ending.operation() instanceof Actions.Accept) {
        warn(
            ending,
            "accepts every request that gets here, so the policy's own rules and tiers never apply");
      }
    }
  }

  private void check(Phase phase, Step step) {
    Operation operation = step.operation();
    if (phase.followsRequest()
        && (operation instanceof Actions.ProxyPass || operation instanceof Actions.SetHeaders)) {
      warn(step, "comes too late in the phase " + phase + ": the request has been sent");
    }
    for (String variable : new TreeSet<>(step.source().variables())) {
      if (Facts.isCapture(variable) && !searched) {
        warn(step, "$" + variable + " is empty, since no #match-regex comes before it");
      } else if (isEmptyIn(phase, variable)) {
        warn(step, "$" + variable + " is still empty in the phase " + phase);
      }
    }
  }

  private static boolean isEmptyIn(Phase phase, String variable) {
    if (phase.precedesRequest()) {
      return Variables.find(variable) != null && !OF_CONNECTION.contains(variable);
    }
    return Variables.readsResponse(variable) && !phase.followsRequest();
  }

  private static @Nullable Step unconditionalEnding(Step first) {
    for (Step step = first; step != null; ) {
      if (step.operation() instanceof Actions.Final) {
        return step;
      }
      if (step.operation() instanceof Conditions.Constant constant) {
        step = step.next(constant.value());
      } else {
        step = step.operation().isCondition() ? null : step.next(true);
      }
    }
    return null;
  }

  private void warn(Step step, String message) {
    warnings.add(new Problem(step.source().field(), message));
  }
}
