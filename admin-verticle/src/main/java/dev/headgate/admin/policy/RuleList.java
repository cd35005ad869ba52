package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.net.HostPattern;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The rules in a policy's tree, which need not be valid. */
public final class RuleList {
  private static final List<Function<JsonNode, String>> WAYS =
      List.of(RuleList::id, RuleList::name, RuleList::qualifiedName);

  private RuleList() {}

  public static List<JsonNode> of(JsonNode policy) {
    JsonNode rules = policy.path("rules");
    return rules.isArray() ? rules.valueStream().toList() : List.of();
  }

  public static ArrayNode editable(ObjectNode policy) {
    return policy.get("rules") instanceof ArrayNode rules ? rules : policy.putArray("rules");
  }

  static Map<String, JsonNode> byId(JsonNode policy) {
    Map<String, JsonNode> rules = new LinkedHashMap<>();
    of(policy).forEach(rule -> rules.put(id(rule), rule));
    return rules;
  }

  /** The rule with that id, name or {@code service/name}; throws 404, or 400 if it is ambiguous. */
  public static ObjectNode get(JsonNode policy, String reference) {
    return (ObjectNode) of(policy).get(indexOf(policy, reference));
  }

  public static int indexOf(JsonNode policy, String reference) {
    List<JsonNode> rules = of(policy);
    for (Function<JsonNode, String> way : WAYS) {
      int[] found =
          IntStream.range(0, rules.size())
              .filter(i -> way.apply(rules.get(i)).equals(reference))
              .toArray();
      if (found.length == 1) {
        return found[0];
      }
      if (found.length > 1) {
        List<String> choices =
            IntStream.of(found).mapToObj(i -> qualifiedName(rules.get(i))).toList();
        throw new ApiException(
            400,
            "ambiguous name",
            Field.quote(reference) + " could be any of: " + String.join(", ", choices));
      }
    }
    throw notFound(reference, rules.stream().map(RuleList::name).toList());
  }

  public static ApiException notFound(String reference, List<String> names) {
    String hint =
        Spelling.nearest(reference, names)
            .map(near -> "; did you mean " + Field.quote(near) + "?")
            .orElse("");
    return new ApiException(
        404, "rule not found", "no rule has the id or name " + Field.quote(reference) + hint);
  }

  /** Puts a rule in another's place. It takes over the id, and the override unless it names one. */
  public static void replace(ObjectNode policy, int index, ObjectNode rule) {
    JsonNode old = of(policy).get(index);
    ObjectNode next = rule.deepCopy().put("id", id(old));
    if (!next.has("override") && old.has("override")) {
      next.set("override", old.get("override"));
    }
    editable(policy).set(index, next);
  }

  /**
   * Replaces the rule with the same id or, failing an id, the same service and name; or adds it.
   */
  static void upsert(ObjectNode policy, ObjectNode rule) {
    Function<JsonNode, String> way = id(rule).isEmpty() ? RuleList::qualifiedName : RuleList::id;
    int index = of(policy).stream().map(way).toList().indexOf(way.apply(rule));
    if (index < 0) {
      editable(policy).add(rule.deepCopy());
    } else {
      replace(policy, index, rule);
    }
  }

  public static String id(JsonNode rule) {
    return rule.path("id").asText("").strip();
  }

  static String name(JsonNode rule) {
    return rule.path("name").asText("").strip();
  }

  static String qualifiedName(JsonNode rule) {
    return service(rule) + "/" + name(rule);
  }

  /** A service that is not valid is left for the validation to report. */
  static HostPattern service(JsonNode rule) {
    return Field.rootOf(Document.of(rule))
        .get("service")
        .as(HostPattern::parse)
        .orElse(HostPattern.ANY);
  }
}
