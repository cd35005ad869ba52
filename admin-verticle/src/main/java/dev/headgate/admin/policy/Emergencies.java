package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.IpRange;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Changes to a policy's tree that lapse by themselves: a rule's override, and an allowed address.
 * Those made through the API carry an {@code author}, which is how they outlive a new policy file.
 */
public final class Emergencies {
  private static final String OVERRIDE = "override";

  private Emergencies() {}

  /** Allows an address for a while, in place of any such allowance that it had. */
  public static void allow(ObjectNode policy, ObjectNode entry, Instant now) {
    IpRange range = IpRange.parse(entry.path("ip").asText());
    List<JsonNode> entries = new ArrayList<>(allowList(policy));
    entries.removeIf(each -> isEmergency(each) && (!holds(each, now) || isFor(each, range)));
    entries.add(entry);
    setAllowList(policy, entries);
  }

  /** Says whether there was an allowance to end. */
  public static boolean disallow(ObjectNode policy, IpRange range) {
    List<JsonNode> entries = new ArrayList<>(allowList(policy));
    boolean found = entries.removeIf(each -> each.has("until") && isFor(each, range));
    if (found) {
      setAllowList(policy, entries);
    }
    return found;
  }

  /** Those that have yet to lapse: {@code {rules: [...], addresses: [...]}}. */
  public static ObjectNode inForce(JsonNode policy, Instant now) {
    ObjectNode all = JsonNodeFactory.instance.objectNode();
    ArrayNode rules = all.putArray("rules");
    for (JsonNode rule : RuleList.of(policy)) {
      if (rule.get(OVERRIDE) instanceof ObjectNode override && holds(override, now)) {
        rules
            .addObject()
            .put("id", RuleList.id(rule))
            .put("name", RuleList.name(rule))
            .setAll(override);
      }
    }
    all.putArray("addresses")
        .addAll(allowList(policy).stream().filter(entry -> holds(entry, now)).toList());
    return all;
  }

  /** Copies what is in force into a policy, with ids, that replaces the deployed one. */
  static void carryOver(JsonNode deployed, ObjectNode next, Instant now) {
    Map<String, JsonNode> rules = RuleList.byId(next);
    for (JsonNode old : RuleList.of(deployed)) {
      JsonNode override = old.path(OVERRIDE);
      if (isEmergency(override)
          && holds(override, now)
          && rules.get(RuleList.id(old)) instanceof ObjectNode rule) {
        rule.putIfAbsent(OVERRIDE, override);
      }
    }
    List<JsonNode> entries = new ArrayList<>(allowList(next));
    List<JsonNode> carried =
        allowList(deployed).stream()
            .filter(entry -> isEmergency(entry) && holds(entry, now) && !entries.contains(entry))
            .toList();
    if (entries.addAll(carried)) {
      setAllowList(next, entries);
      forgetMissingRules(next);
    }
  }

  /** An allowance must not keep a rule that it names from being removed. */
  static void forgetMissingRules(ObjectNode policy) {
    Map<String, JsonNode> rules = RuleList.byId(policy);
    List<JsonNode> entries = allowList(policy);
    List<JsonNode> narrowed =
        entries.stream().flatMap(entry -> forRulesIn(rules, entry).stream()).toList();
    if (!narrowed.equals(entries)) {
      setAllowList(policy, narrowed);
    }
  }

  private static Optional<JsonNode> forRulesIn(Map<String, JsonNode> rules, JsonNode entry) {
    if (!isEmergency(entry) || !entry.path("rules").isArray()) {
      return Optional.of(entry);
    }
    ObjectNode narrowed = entry.deepCopy();
    List<String> names =
        rules.values().stream()
            .flatMap(rule -> Stream.of(RuleList.name(rule), RuleList.qualifiedName(rule)))
            .toList();
    ArrayNode left =
        narrowed
            .withArrayProperty("rules")
            .removeIf(id -> !rules.containsKey(id.asText()) && !names.contains(id.asText()));
    return left.isEmpty() ? Optional.empty() : Optional.of(narrowed);
  }

  private static boolean isEmergency(JsonNode entry) {
    return entry.has("author") && entry.has("until");
  }

  private static boolean holds(JsonNode entry, Instant now) {
    return Field.rootOf(Document.of(entry))
        .get("until")
        .instant()
        .filter(now::isBefore)
        .isPresent();
  }

  private static boolean isFor(JsonNode entry, IpRange range) {
    return Field.rootOf(Document.of(entry))
        .get("ip")
        .as(IpRange::parse)
        .filter(range::equals)
        .isPresent();
  }

  private static List<JsonNode> allowList(JsonNode policy) {
    return Field.rootOf(Document.of(policy)).get("access").get("allow").items().stream()
        .map(Field::node)
        .toList();
  }

  private static void setAllowList(ObjectNode policy, List<JsonNode> entries) {
    ObjectNode access =
        policy.get("access") instanceof ObjectNode given ? given : policy.putObject("access");
    access.putArray("allow").addAll(entries);
    if (entries.isEmpty() && access.without("allow").isEmpty()) {
      policy.remove("access");
    }
  }
}
