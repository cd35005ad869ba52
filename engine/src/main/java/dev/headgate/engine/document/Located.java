package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/**
 * A value with the line that it starts on, or that its name does, and likewise all that it holds.
 */
record Located(JsonNode node, int line, Map<String, Located> members, List<Located> items) {
  static Located leaf(JsonNode node, int line) {
    return new Located(node, line, Map.of(), List.of());
  }

  static Located mapping(Map<String, Located> members, int line) {
    ObjectNode object = JsonNodeFactory.instance.objectNode();
    members.forEach((name, member) -> object.set(name, member.node));
    return new Located(object, line, members.isEmpty() ? Map.of() : members, List.of());
  }

  static Located list(List<Located> items, int line) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode(items.size());
    items.forEach(item -> array.add(item.node));
    return new Located(array, line, Map.of(), List.copyOf(items));
  }

  Located copyAt(int otherLine) {
    return new Located(node.deepCopy(), otherLine, members, items);
  }

  /** The line at the end of a printed {@link Trail}, or of the last step on it that is there. */
  int lineOf(String path) {
    int close = path.indexOf(']');
    if (!items.isEmpty() && close > 0 && path.substring(0, close).matches("\\[\\d{1,9}")) {
      int index = Integer.parseInt(path.substring(1, close));
      return index < items.size() ? items.get(index).lineAfter(path, close + 1) : line;
    }
    // A name may have dots and brackets of its own, so the longest that fits is taken.
    for (int end = path.length(); end > 0; end--) {
      boolean mayEnd = end == path.length() || ".[".indexOf(path.charAt(end)) >= 0;
      Located member = mayEnd ? members.get(path.substring(0, end)) : null;
      if (member != null) {
        return member.lineAfter(path, end);
      }
    }
    return line;
  }

  private int lineAfter(String path, int end) {
    return lineOf(path.substring(path.startsWith(".", end) ? end + 1 : end));
  }
}
