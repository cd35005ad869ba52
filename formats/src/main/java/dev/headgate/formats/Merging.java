package dev.headgate.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/** Lays one policy, or part of one, over another. */
public final class Merging {
  private Merging() {}

  /**
   * Mappings are merged by name and lists are joined. A rule takes the place of the one with its
   * id, or its service and name, so that to import a file twice is to import it once. Neither
   * argument is changed.
   */
  public static ObjectNode policies(JsonNode base, JsonNode added) {
    ObjectNode merged = base.deepCopy();
    for (Map.Entry<String, JsonNode> section : added.properties()) {
      JsonNode earlier = merged.path(section.getKey());
      JsonNode later = section.getValue().deepCopy();
      merged.set(
          section.getKey(),
          switch (section.getKey()) {
            case "rules" -> upsert(earlier, later, Merging::isSameRule);
            case "services" ->
                upsert(earlier, later, (one, other) -> one.path("host").equals(other.path("host")));
            case "variables", "lists" ->
                earlier instanceof ObjectNode named && later instanceof ObjectNode more
                    ? named.<JsonNode>setAll(more)
                    : later;
            case "ruleset" -> later;
            default -> of(earlier, later);
          });
    }
    return merged;
  }

  static JsonNode of(JsonNode earlier, JsonNode later) {
    if (earlier instanceof ObjectNode mapping && later.isObject()) {
      later
          .properties()
          .forEach(
              each -> mapping.set(each.getKey(), of(mapping.path(each.getKey()), each.getValue())));
      return mapping;
    }
    if (earlier instanceof ArrayNode list && later.isArray()) {
      Set<JsonNode> present = list.valueStream().collect(Collectors.toSet());
      later.valueStream().filter(item -> !present.contains(item)).forEach(list::add);
      return list;
    }
    return later;
  }

  private static JsonNode upsert(
      JsonNode earlier, JsonNode later, BiPredicate<JsonNode, JsonNode> same) {
    if (!(earlier instanceof ArrayNode list) || !later.isArray()) {
      return later;
    }
    int existing = list.size();
    for (JsonNode item : later) {
      int at = 0;
      while (at < existing && !same.test(list.get(at), item)) {
        at++;
      }
      if (at == existing) {
        list.add(item);
        continue;
      }
      // Counts belong to the id.
      if (item instanceof ObjectNode rule && list.get(at).has("id")) {
        rule.putIfAbsent("id", list.get(at).get("id"));
      }
      list.set(at, item);
    }
    return list;
  }

  private static boolean isSameRule(JsonNode one, JsonNode other) {
    return (one.has("id") && one.get("id").equals(other.get("id")))
        || (one.path("name").equals(other.path("name"))
            && one.path("service").asText("*").equals(other.path("service").asText("*")));
  }
}
