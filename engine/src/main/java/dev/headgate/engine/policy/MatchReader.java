package dev.headgate.engine.policy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.expression.ExpressionException;
import dev.headgate.engine.expression.Expressions;
import dev.headgate.engine.match.ConditionException;
import dev.headgate.engine.match.Conditions;
import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.match.Operand;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the fields of a rule that say which requests it guards, and which of those it counts. */
final class MatchReader {
  private enum GroupOperator {
    AND,
    OR
  }

  /**
   * A response cannot decide whether its own request passes, so what reads one decides the
   * counting.
   */
  record Matches(Match guarded, @Nullable Match counted) {}

  private final Map<String, NamedList> lists;
  private final Map<String, Operand.Computed> variables;

  MatchReader(Map<String, NamedList> lists, Map<String, Operand.Computed> variables) {
    this.variables = variables;
    this.lists = lists;
  }

  Matches read(Field rule) {
    List<Match> conditions = rule.get("conditions").each(MatchReader::condition);
    boolean any =
        rule.get("group_operator").choice(GroupOperator.class).orElse(GroupOperator.AND)
            == GroupOperator.OR;
    List<Match> guarded = new ArrayList<>();
    List<Match> counted = new ArrayList<>();
    for (Match part : any && !conditions.isEmpty() ? List.of(Match.any(conditions)) : conditions) {
      (part.needs().contains(Need.RESPONSE) ? counted : guarded).add(part);
    }
    Optional<Match> when = expression(rule.get("when"));
    if (when.isPresent() && when.get().needs().contains(Need.RESPONSE)) {
      rule.get("when")
          .report(
              "is asked before there is a response; move what reads the response to count_when");
    }
    when.ifPresent(guarded::add);
    expression(rule.get("count_when")).ifPresent(counted::add);
    return new Matches(Match.all(guarded), counted.isEmpty() ? null : Match.all(counted));
  }

  private static Optional<Match> condition(Field condition) {
    condition.withOnly("field", "operator", "value");
    Optional<String> field = condition.get("field").required("name one, such as path").text();
    Optional<String> operator = condition.get("operator").required("name one, such as eq").text();
    JsonNode value = condition.get("value").node();
    if (!value.isArray() && (!value.isValueNode() || value.isNull())) {
      condition
          .get("value")
          .report("must be text or a list; in YAML, quote a value like \"Name: value\"");
      return Optional.empty();
    }
    if (field.isEmpty() || operator.isEmpty()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          Conditions.compile(
              field.get(), operator.get(), value.isArray() ? value.toString() : value.asText()));
    } catch (ConditionException invalid) {
      condition.get(invalid.part()).report(String.valueOf(invalid.getMessage()));
      return Optional.empty();
    }
  }

  private Optional<Match> expression(Field field) {
    try {
      return field.text().map(source -> Expressions.parse(source, lists, variables));
    } catch (ExpressionException invalid) {
      field.report("column " + invalid.column() + ": " + invalid.getMessage());
      return Optional.empty();
    }
  }
}
