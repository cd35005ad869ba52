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
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Rule.RuleOverride;
import dev.headgate.engine.policy.Rule.Schedule;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads one entry of {@code rules}. */
final class RuleReader {
  private static final int MAX_NAME_CHARS = 200;
  private static final List<String> FIELDS =
      Stream.concat(
              Stream.of(
                  "id",
                  "name",
                  "description",
                  "tags",
                  "created_at",
                  "updated_at",
                  "service",
                  "enabled",
                  "priority",
                  "conditions",
                  "group_operator",
                  "when",
                  "action",
                  "response",
                  "headers",
                  "until",
                  "override"),
              QuotaReader.FIELDS.stream())
          .toList();

  private enum GroupOperator {
    AND,
    OR
  }

  private final Global global;
  private final Map<String, NamedList> lists;

  RuleReader(Global global, Map<String, NamedList> lists) {
    this.global = global;
    this.lists = lists;
  }

  Optional<Rule> read(Field rule) {
    if (!rule.node().isObject()) {
      rule.report("must be a rule, such as {name: per-client, events: 100, window: 1m}");
      return Optional.empty();
    }
    rule.withOnly(FIELDS);
    checkNotes(rule);
    Optional<String> name =
        rule.get("name").required("give the rule a name").as(RuleReader::checkName);
    HostPattern service = rule.get("service").as(HostPattern::parse).orElse(HostPattern.ANY);
    String id =
        rule.get("id").as(RuleReader::checkId).orElse(Rule.stableId(service, name.orElse("")));
    Action action = rule.get("action").choice(Action.class).orElse(Action.DENY);
    Rule result =
        new Rule(
            id,
            name.orElse(""),
            service,
            rule.get("priority").integer(0, 999).orElse(0),
            match(rule),
            QuotaReader.read(rule, id, action, global).orElse(null),
            action,
            Reply.read(rule.get("response")),
            HeaderFamily.read(rule.get("headers")).orElse(global.headers()),
            new Schedule(
                rule.get("enabled").flag().orElse(true),
                rule.get("until").instant().orElse(null),
                override(rule.get("override")).orElse(null)));
    return name.map(present -> result);
  }

  /** These fields are kept for people, in the document; the engine has no use for them. */
  private static void checkNotes(Field rule) {
    rule.get("description").text();
    rule.get("tags").each(Field::text);
    rule.get("created_at").instant();
    rule.get("updated_at").instant();
  }

  private Match match(Field rule) {
    List<Match> conditions = rule.get("conditions").each(RuleReader::condition);
    boolean any =
        rule.get("group_operator").choice(GroupOperator.class).orElse(GroupOperator.AND)
            == GroupOperator.OR;
    List<Match> all =
        new ArrayList<>(any && !conditions.isEmpty() ? List.of(Match.any(conditions)) : conditions);
    expression(rule.get("when")).ifPresent(all::add);
    return Match.all(all);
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
      return supported(
          condition,
          Conditions.compile(
              field.get(), operator.get(), value.isArray() ? value.toString() : value.asText()));
    } catch (ConditionException invalid) {
      condition.get(invalid.part()).report(String.valueOf(invalid.getMessage()));
      return Optional.empty();
    }
  }

  private Optional<Match> expression(Field field) {
    try {
      return field.text().flatMap(source -> supported(field, Expressions.parse(source, lists)));
    } catch (ExpressionException invalid) {
      field.report("column " + invalid.column() + ": " + invalid.getMessage());
      return Optional.empty();
    }
  }

  private static Optional<Match> supported(Field field, Match match) {
    if (match.needs().contains(Need.BODY) || match.needs().contains(Need.RESPONSE)) {
      field.report("conditions on a body or a response are not supported");
      return Optional.empty();
    }
    return Optional.of(match);
  }

  private static Optional<RuleOverride> override(Field override) {
    if (!override.isPresent()) {
      return Optional.empty();
    }
    override.withOnly("action", "enabled", "until", "note").get("note").text();
    if (!override.get("action").isPresent() && !override.get("enabled").isPresent()) {
      override.report("changes nothing; give it an action, or enabled: false");
    }
    Action action = override.get("action").choice(Action.class).orElse(null);
    Boolean enabled = override.get("enabled").flag().orElse(null);
    return override
        .get("until")
        .required("an override must say when it ends")
        .instant()
        .map(until -> new RuleOverride(action, enabled, until));
  }

  private static String checkName(String name) {
    if (name.isEmpty() || name.length() > MAX_NAME_CHARS) {
      throw new IllegalArgumentException("must have 1 to " + MAX_NAME_CHARS + " characters");
    }
    return name;
  }

  private static String checkId(String id) {
    if (!id.matches("\\w[\\w.:-]{0,99}")) {
      throw new IllegalArgumentException(
          "must be 1 to 100 letters, digits and _ . : -; or leave it out");
    }
    return id;
  }
}
