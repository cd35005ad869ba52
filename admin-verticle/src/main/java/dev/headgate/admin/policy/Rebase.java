package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.policy.StoredJson;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Applies to the draft a revision that did not come from it, so that the next deploy does not undo
 * it. Edits to other things stay; where both changed the same field, the revision wins.
 */
final class Rebase {
  private static final JsonNode ABSENT = MissingNode.getInstance();

  private Rebase() {}

  static JsonNode of(JsonNode draft, JsonNode deployed, JsonNode next) {
    return merge(deployed, draft, next, "").deepCopy();
  }

  private static JsonNode merge(JsonNode base, JsonNode draft, JsonNode next, String path) {
    if (next.equals(base)) {
      return draft;
    }
    if (draft.equals(base)) {
      return next;
    }
    if (path.equals("/rules/*") && !(base.isObject() && draft.isObject() && next.isObject())) {
      // An emergency does not bring back a rule that the draft deletes.
      return Stamps.substance(next).equals(Stamps.substance(base)) ? draft : next;
    }
    if (all(JsonNode::isObject, base, draft, next)) {
      ObjectNode merged = JsonNodeFactory.instance.objectNode();
      merged.setAll(
          mergeParts(members(base), members(draft), members(next), name -> path + "/" + name));
      return merged.isEmpty() && next.isMissingNode() ? ABSENT : merged;
    }
    if (all(JsonNode::isArray, base, draft, next) && isCollection(path)) {
      ArrayNode merged = JsonNodeFactory.instance.arrayNode();
      merged.addAll(
          mergeParts(items(base, path), items(draft, path), items(next, path), key -> path + "/*")
              .values());
      return merged.isEmpty() && next.isMissingNode() ? ABSENT : merged;
    }
    return next;
  }

  private static Map<String, JsonNode> mergeParts(
      Map<String, JsonNode> base,
      Map<String, JsonNode> draft,
      Map<String, JsonNode> next,
      UnaryOperator<String> pathOf) {
    // Rules apply in order, so the draft's order is kept unless the revision has a new one.
    boolean reordered = !common(next, base).equals(common(base, next));
    List<String> keys =
        reordered ? weave(next.keySet(), draft.keySet()) : weave(draft.keySet(), next.keySet());
    Map<String, JsonNode> merged = new LinkedHashMap<>();
    for (String key : keys) {
      JsonNode part =
          merge(
              base.getOrDefault(key, ABSENT),
              draft.getOrDefault(key, ABSENT),
              next.getOrDefault(key, ABSENT),
              pathOf.apply(key));
      if (!part.isMissingNode()) {
        merged.put(key, part);
      }
    }
    return merged;
  }

  /** The first order, with each key that only the second has put after its neighbour there. */
  private static List<String> weave(Set<String> first, Set<String> second) {
    List<String> woven = new ArrayList<>();
    Map<String, List<String>> followers = new HashMap<>();
    List<String> run = woven;
    for (String key : second) {
      if (first.contains(key)) {
        run = new ArrayList<>();
        followers.put(key, run);
      } else {
        run.add(key);
      }
    }
    for (String key : first) {
      woven.add(key);
      woven.addAll(followers.getOrDefault(key, List.of()));
    }
    return woven;
  }

  /** The keys that both have, in the order of the first. */
  static List<String> common(Map<String, JsonNode> first, Map<String, JsonNode> second) {
    return first.keySet().stream().filter(second::containsKey).toList();
  }

  /**
   * Lists of things that stand alone. A list within one of them, such as conditions, is a value.
   */
  private static boolean isCollection(String path) {
    return !path.contains("/*") && !path.startsWith("/ruleset");
  }

  private static boolean all(Predicate<JsonNode> kind, JsonNode... nodes) {
    return Stream.of(nodes).allMatch(node -> node.isMissingNode() || kind.test(node));
  }

  private static Map<String, JsonNode> members(JsonNode object) {
    Map<String, JsonNode> members = new LinkedHashMap<>();
    object.forEachEntry(members::put);
    return members;
  }

  private static Map<String, JsonNode> items(JsonNode array, String path) {
    String identity = Map.of("/rules", "id", "/services", "host").get(path);
    Map<String, JsonNode> items = new LinkedHashMap<>();
    for (JsonNode item : array) {
      JsonNode key = identity != null && item.has(identity) ? item.get(identity) : item;
      items.put(key.isContainerNode() ? StoredJson.hash(key) : key.toString(), item);
    }
    return items;
  }
}
