package dev.headgate.formats.nginx;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.net.IpRange;
import dev.headgate.formats.Translation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Builds a variable that chooses among cases, with one case for all that give the same value. */
final class Cases {
  private final String from;
  private final Set<String> texts = new HashSet<>();
  private final Map<String, ArrayNode> textsByValue = new LinkedHashMap<>();
  private final ArrayNode ordered = JsonNodeFactory.instance.arrayNode();

  Cases(String from) {
    this.from = from;
  }

  /** Whole texts are tried before everything else, and the first mention of one stands. */
  void is(String text, String value) {
    if (texts.add(text.toLowerCase(Locale.ROOT))) {
      textsByValue.computeIfAbsent(value, first -> ordered.arrayNode()).add(text);
    }
  }

  void matches(String pattern, String value) {
    ordered.addObject().put("matches", pattern).put("value", value);
  }

  /**
   * A network goes before those that hold it; networks at one depth of nesting can share a case.
   */
  void narrowestFirst(Map<IpRange, String> networks) {
    List<IpRange> outerFirst = new ArrayList<>(networks.keySet());
    outerFirst.sort(
        Comparator.comparing(IpRange::first)
            .thenComparing(IpRange::last, Comparator.reverseOrder()));
    Map<Integer, Map<String, ArrayNode>> byDepth = new TreeMap<>(Comparator.reverseOrder());
    Deque<IpRange> around = new ArrayDeque<>();
    for (IpRange range : outerFirst) {
      while (!around.isEmpty() && around.getFirst().last().compareTo(range.first()) < 0) {
        around.pop();
      }
      byDepth
          .computeIfAbsent(around.size(), first -> new LinkedHashMap<>())
          .computeIfAbsent(networks.get(range), first -> ordered.arrayNode())
          .add(range.toString());
      around.push(range);
    }
    byDepth
        .values()
        .forEach(level -> level.forEach((value, ranges) -> add(ordered, "in", ranges, value)));
  }

  ObjectNode orElse(String fallback) {
    ObjectNode definition = Translation.object().put("from", from);
    ArrayNode cases = definition.putArray("cases");
    textsByValue.forEach((value, list) -> add(cases, "is", list, value));
    cases.addAll(ordered);
    return fallback.isEmpty() ? definition : definition.put("default", fallback);
  }

  private static void add(ArrayNode cases, String test, ArrayNode list, String value) {
    cases
        .addObject()
        .<ObjectNode>set(test, list.size() == 1 ? list.get(0) : list)
        .put("value", value);
  }
}
