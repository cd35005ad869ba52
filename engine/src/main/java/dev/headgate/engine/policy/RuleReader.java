package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.match.Operand;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Rule.RuleOverride;
import dev.headgate.engine.policy.Rule.Schedule;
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

  private final Global global;
  private final Field accounts;
  private final Map<String, Operand.Computed> variables;
  private final MatchReader matchReader;

  RuleReader(
      Global global,
      Map<String, NamedList> lists,
      Map<String, Operand.Computed> variables,
      Field accounts) {
    this.variables = variables;
    this.accounts = accounts;
    this.global = global;
    this.matchReader = new MatchReader(lists, variables);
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
    MatchReader.Matches matches = matchReader.read(rule);
    Rule result =
        new Rule(
            id,
            name.orElse(""),
            service,
            rule.get("priority").integer(0, 999).orElse(0),
            matches.guarded(),
            QuotaReader.read(rule, id, action, matches.counted(), global, variables).orElse(null),
            action,
            Reply.read(rule.get("response")),
            HeaderFamily.read(rule.get("headers")).orElse(global.headers()),
            new Schedule(
                rule.get("enabled").flag().orElse(true),
                rule.get("until").instant().orElse(null),
                override(rule.get("override")).orElse(null)));
    if (result.quota() != null) {
      checkProofExists(result.quota().key(), rule.get("key"));
    }
    return name.map(present -> result);
  }

  /** Without it the key would always be missing, and the rule would quietly count by address. */
  private void checkProofExists(KeySpec key, Field field) {
    if (key.uses(KeySpec.Source.JWT) && !accounts.get("jwt").isPresent()) {
      field.report("a claim counts only once its token is verified; set accounts.jwt");
    } else if (key.uses(KeySpec.Source.ACCOUNT) && !accounts.isPresent()) {
      field.report("needs an accounts section, which says how a request proves its account");
    }
  }

  /** These fields are kept for people, in the document; the engine has no use for them. */
  private static void checkNotes(Field rule) {
    rule.get("description").text();
    rule.get("tags").each(Field::text);
    rule.get("created_at").instant();
    rule.get("updated_at").instant();
  }

  private static Optional<RuleOverride> override(Field override) {
    if (!override.isPresent()) {
      return Optional.empty();
    }
    override.withOnly("action", "enabled", "until", "note", "author").get("note").text();
    override.get("author").text();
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
