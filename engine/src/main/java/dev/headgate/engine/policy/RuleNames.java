package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Finds the rule that someone means by an id, a name or {@code service/name}. */
public final class RuleNames {
  private static final List<Function<Rule, String>> WAYS =
      List.of(Rule::id, Rule::name, Rule::qualifiedName);

  private RuleNames() {}

  /**
   * The rule, if there is one.
   *
   * @throws IllegalArgumentException if several services have a rule of that name
   */
  public static Optional<Rule> find(List<Rule> rules, String reference) {
    for (Function<Rule, String> way : WAYS) {
      List<Rule> found = rules.stream().filter(rule -> way.apply(rule).equals(reference)).toList();
      if (found.size() > 1) {
        String choices = found.stream().map(Rule::qualifiedName).collect(Collectors.joining(", "));
        throw new IllegalArgumentException(
            Field.quote(reference) + " is ambiguous; write one of: " + choices);
      }
      if (found.size() == 1) {
        return Optional.of(found.get(0));
      }
    }
    return Optional.empty();
  }
}
