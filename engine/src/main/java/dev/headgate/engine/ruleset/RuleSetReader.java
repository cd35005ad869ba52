package dev.headgate.engine.ruleset;

import static java.util.Objects.requireNonNull;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.policy.Global;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a Wafflex rule set. Faults are noted on the document, as every reader of fields does. */
public final class RuleSetReader {
  private static final int MAX_RULES_RUN = 100_000;

  private final Field root;
  private final Templates templates = new Templates();
  private final LimiterReader limiters;
  private final OperationReader operations;

  // Lists and rules may be named where they are used, so all are gathered before any is looked up.
  private final Map<String, Field> lists = new LinkedHashMap<>();
  private final Map<String, Field> rules = new LinkedHashMap<>();
  private final Map<String, Script> scripts = new HashMap<>();
  private final Map<String, List<RuleSet.Entry>> entries = new HashMap<>();
  private final Set<String> usedLists = new HashSet<>();
  private final Set<String> usedRules = new HashSet<>();

  private RuleSetReader(Field root, Global global) {
    this.root = root.withOnly("name", "info", "phases", "limits", "limiters", "lists", "rules");
    this.limiters =
        new LimiterReader(
            Syntax.either(root, "limits", "limiters"), global.distribution().enabled());
    this.operations = new OperationReader(templates, limiters);
  }

  /**
   * Null if there is none.
   *
   * @param limitsFollow whether the policy has rules or tiers of its own, which come afterwards
   */
  public static @Nullable RuleSet read(Field section, Global global, boolean limitsFollow) {
    return section.isPresent()
        ? new RuleSetReader(section, global).read(global, limitsFollow)
        : null;
  }

  private RuleSet read(Global global, boolean limitsFollow) {
    root.get("rules").members().forEach((name, rule) -> define(rules, name, rule));
    root.get("lists").members().forEach((name, list) -> define(lists, name, list));
    Field table =
        root.get("phases").withOnly(Arrays.stream(Phase.values()).map(Phase::toString).toList());
    Map<Phase, List<String>> listsOfPhase = new EnumMap<>(Phase.class);
    for (Phase phase : Phase.values()) {
      listsOfPhase.put(phase, gather(table.get(phase.toString()).items(), phase.toString(), lists));
    }
    Map<String, List<String>> rulesOfList = new LinkedHashMap<>();
    lists.forEach((name, list) -> rulesOfList.put(name, gather(itemsOf(list), name, rules)));

    rules.forEach(
        (name, rule) ->
            scripts.put(name, new ScriptReader(rule, operations, templates).read(name)));
    lists.forEach(
        (name, list) ->
            entries.put(name, resolve(name, itemsOf(list), requireNonNull(rulesOfList.get(name)))));
    Map<Phase, List<RuleSet.Entry>> phases = new EnumMap<>(Phase.class);
    listsOfPhase.forEach(
        (phase, names) -> phases.put(phase, resolve(table.get(phase.toString()), names)));

    List<Problem> warnings = new ArrayList<>(templates.warnings());
    warnings.addAll(unused());
    warnings.addAll(RuleSetLint.warnings(phases, limitsFollow));
    return new RuleSet(limiters.all(), phases, warnings, global.maxInspectedBodyBytes());
  }

  /** Defines those of the items that are written in place, and gives the name of each item. */
  private static List<String> gather(List<Field> items, String parent, Map<String, Field> defined) {
    List<String> names = new ArrayList<>();
    for (Field item : items) {
      if (item.node().isContainerNode()) {
        String name = item.get("name").text().orElse(parent + "[" + names.size() + "]");
        define(defined, name, item);
        names.add(name);
      } else {
        names.add(item.required("write a name or a definition").text().orElse(""));
      }
    }
    return names;
  }

  private static void define(Map<String, Field> defined, String name, Field definition) {
    Syntax.checkName(definition, name);
    Field earlier = defined.putIfAbsent(name, definition);
    if (earlier != null) {
      definition.report("the name " + Field.quote(name) + " is taken by " + earlier.path());
    }
  }

  /** An unordered list leaves the order to us, and the written one is as good as any. */
  private static List<Field> itemsOf(Field list) {
    if (!list.node().isObject()) {
      return list.items();
    }
    if (ScriptReader.FORMS.stream().anyMatch(list.node()::has)) {
      list.report("is a rule where a list of rules belongs; put it in [ ]");
      return List.of();
    }
    list.withOnly("name", "info", "rules", "unordered").get("unordered").flag();
    return list.get("rules").required("write the list's rules").items();
  }

  private List<RuleSet.Entry> resolve(String list, List<Field> items, List<String> names) {
    List<RuleSet.Entry> resolved = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      find("rule", scripts, names.get(i), items.get(i))
          .ifPresent(rule -> resolved.add(new RuleSet.Entry(list, rule)));
    }
    usedRules.addAll(names);
    return resolved;
  }

  private List<RuleSet.Entry> resolve(Field phase, List<String> names) {
    List<RuleSet.Entry> resolved = new ArrayList<>();
    List<Field> items = phase.items();
    for (int i = 0; i < names.size(); i++) {
      find("list", entries, names.get(i), items.get(i)).ifPresent(resolved::addAll);
      if (resolved.size() > MAX_RULES_RUN) {
        phase.report("runs more than " + MAX_RULES_RUN + " rules");
        return List.of();
      }
    }
    usedLists.addAll(names);
    return List.copyOf(resolved);
  }

  private static <T> Optional<T> find(
      String kind, Map<String, T> defined, String name, Field reference) {
    T found = defined.get(name);
    if (found == null && reference.isPresent()) {
      List<String> named =
          defined.keySet().stream()
              .filter(each -> !each.endsWith("]"))
              .sorted()
              .limit(100)
              .toList();
      reference.report(
          "there is no " + kind + " " + Field.quote(name) + "; " + Spelling.hint(name, named));
    }
    return Optional.ofNullable(found);
  }

  private List<Problem> unused() {
    List<Problem> unused = new ArrayList<>();
    limiters
        .unused()
        .forEach(limit -> unused.add(new Problem(limit.path(), "no rule uses this limit")));
    lists.forEach(
        (name, list) -> {
          if (!usedLists.contains(name)) {
            unused.add(new Problem(list.path(), "this list is in no phase, so it never runs"));
          }
        });
    rules.forEach(
        (name, rule) -> {
          if (!usedRules.contains(name)) {
            unused.add(new Problem(rule.path(), "this rule is in no list, so it never runs"));
          }
        });
    return unused;
  }
}
