package dev.headgate.engine.policy;

import dev.headgate.engine.ruleset.RuleSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A valid policy. {@link PolicyReader} makes one from a document.
 *
 * @param rules in document order, disabled ones included
 */
public record Policy(
    Global global,
    List<Service> services,
    Access access,
    @Nullable RuleSet ruleSet,
    List<Rule> rules,
    Accounts accounts,
    List<PolicyTest> tests) {

  /** The rules, and then the limits of every tier, which are rules too. */
  public List<Rule> rulesAndTierLimits() {
    return Stream.concat(
            rules.stream(),
            accounts.tiers().values().stream().flatMap(tier -> tier.limits().stream()))
        .toList();
  }

  /** The policy as written, before any emergency changed it. */
  public Policy withoutOverrides() {
    return new Policy(
        global,
        services,
        access.withoutTemporaryEntries(),
        ruleSet,
        rules.stream().map(Rule::withoutOverride).toList(),
        accounts,
        tests);
  }
}
