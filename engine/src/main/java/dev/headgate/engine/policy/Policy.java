package dev.headgate.engine.policy;

import java.util.List;

/**
 * A valid policy. {@link PolicyReader} makes one from a document.
 *
 * @param rules in document order, disabled ones included
 */
public record Policy(
    Global global, List<Service> services, List<Rule> rules, List<PolicyTest> tests) {

  /** The policy as written, before any emergency changed it. */
  public Policy withoutOverrides() {
    return new Policy(global, services, rules.stream().map(Rule::withoutOverride).toList(), tests);
  }
}
