package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Problem;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A Wafflex rule set with its names resolved: for each phase, the rules to run. Immutable. */
public final class RuleSet {
  /** One place where a rule runs. A named rule may have several. */
  record Entry(String list, Script rule) {}

  private final Map<Phase, List<Entry>> phases;
  private final List<Problem> warnings;
  private final int size;
  private final int maxBodyBytes;
  private final boolean readsResponse;
  private final boolean readsBodyLate;

  RuleSet(Map<Phase, List<Entry>> phases, List<Problem> warnings, int maxBodyBytes) {
    this.maxBodyBytes = maxBodyBytes;
    this.phases = new EnumMap<>(Phase.class);
    this.phases.putAll(phases);
    this.warnings = List.copyOf(warnings);
    this.size = entries(phase -> true).size();
    this.readsResponse = !entries(Phase::followsRequest).isEmpty();
    this.readsBodyLate =
        entries(Phase::followsRequest).stream().anyMatch(entry -> entry.rule().readsBody());
  }

  /** How many rules its phases run in all. */
  public int size() {
    return size;
  }

  /** What is valid, but probably not what its author meant. */
  public List<Problem> warnings() {
    return warnings;
  }

  public boolean judgesConnections() {
    return !in(Phase.CONNECT).isEmpty() || !in(Phase.TLS_CONNECT).isEmpty();
  }

  public boolean readsResponse() {
    return readsResponse;
  }

  /** The names of the rules that run, each once. */
  public List<String> ruleNames() {
    return names(rule -> true);
  }

  /** The names of those that have {@code track-stats}. */
  public List<String> trackedRuleNames() {
    return names(Script::tracked);
  }

  int maxBodyBytes() {
    return maxBodyBytes;
  }

  List<Entry> in(Phase phase) {
    return phases.getOrDefault(phase, List.of());
  }

  /** Whether the body must be read before it is sent on, for a rule about the response. */
  boolean readsBodyLate() {
    return readsBodyLate;
  }

  private List<String> names(Predicate<Script> wanted) {
    return entries(phase -> true).stream()
        .map(Entry::rule)
        .filter(wanted)
        .map(Script::name)
        .distinct()
        .toList();
  }

  private List<Entry> entries(Predicate<Phase> wanted) {
    return phases.keySet().stream().filter(wanted).flatMap(phase -> in(phase).stream()).toList();
  }
}
