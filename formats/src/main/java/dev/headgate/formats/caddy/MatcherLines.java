package dev.headgate.formats.caddy;

import dev.headgate.engine.match.Comparison;
import dev.headgate.engine.match.Match;
import dev.headgate.formats.Untranslatable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Writes a rule's match as Caddy's matchers. A set of them is a conjunction, except that two of one
 * kind merge into alternatives; {@code not} may repeat, so nested negations can say anything else.
 */
final class MatcherLines {
  private final Leaves leaves;

  MatcherLines(Leaves leaves) {
    this.leaves = leaves;
  }

  /** Sets of which any may match; an empty set matches everything. */
  List<List<String>> alternatives(Match match) throws Untranslatable {
    Set<List<String>> sets = new LinkedHashSet<>();
    for (Match part : match instanceof Match.Any ? match.parts() : List.of(match)) {
      sets.add(set(part));
    }
    return sets.isEmpty() ? List.of(not(List.of())) : List.copyOf(sets);
  }

  /** One set. An entry is a matcher, and has line breaks if that is a block. */
  List<String> set(Match match) throws Untranslatable {
    if (match instanceof Comparison leaf) {
      return leaves.of(leaf);
    }
    if (match instanceof Match.Not not) {
      return not(set(not.part()));
    }
    if (match instanceof Match.Any) {
      List<List<String>> sets = alternatives(match);
      return sets.size() == 1
          ? sets.get(0)
          : not(sets.stream().flatMap(each -> not(each).stream()).toList());
    }
    if (match instanceof Match.Odd) {
      throw leaves.cannot("xor");
    }
    List<String> lines = new ArrayList<>();
    for (Match part : match.parts()) {
      lines.addAll(set(part));
    }
    return conjunction(lines);
  }

  static List<String> conjunction(List<String> matchers) {
    Set<String> kinds = new HashSet<>();
    return matchers.stream()
        .distinct()
        .map(
            line ->
                line.startsWith("not ") || kinds.add(line.split(" ", 2)[0])
                    ? line
                    : not(not(List.of(line))).get(0))
        .toList();
  }

  static List<String> not(List<String> set) {
    if (set.size() == 1 && !set.get(0).startsWith("not ")) {
      return List.of("not " + set.get(0));
    }
    return List.of(set.isEmpty() ? "not path *" : block("not", set));
  }

  static String block(String head, List<String> content) {
    return head
        + " {\n"
        + String.join("\n", content)
            .lines()
            .map(line -> line.isEmpty() ? "\n" : "\t" + line + "\n")
            .collect(Collectors.joining())
        + "}";
  }
}
