package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Problem;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Wafflex rule set with its names resolved: for each phase, the rules to run. Immutable. */
public final class RuleSet {
  /** One place where a rule runs. A named rule may have several. */
  record Entry(String list, Script rule) {}

  private final Map<Phase, List<Entry>> phases;
  private final Map<String, Limiter> limiters;
  private final List<Problem> warnings;
  private final int size;
  private final int maxBodyBytes;
  private final boolean readsResponse;
  private final boolean readsBodyLate;

  RuleSet(
      Map<String, Limiter> limiters,
      Map<Phase, List<Entry>> phases,
      List<Problem> warnings,
      int maxBodyBytes) {
    this.limiters = limiters;
    this.maxBodyBytes = maxBodyBytes;
    this.phases = new EnumMap<>(Phase.class);
    this.phases.putAll(phases);
    this.warnings = List.copyOf(warnings);
    this.size = entries(phase -> true).size();
    this.readsResponse = !entries(Phase::followsRequest).isEmpty();
    this.readsBodyLate = steps(Phase::followsRequest).anyMatch(Step::readsBody);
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
    return hasRulesIn(Phase.CONNECT) || hasRulesIn(Phase.TLS_CONNECT);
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

  public boolean rejectsResponses() {
    return steps(Phase::followsRequest)
        .anyMatch(step -> step.operation() instanceof Actions.Reject);
  }

  /** Whether a condition depends on a subrequest, which only a live request makes. */
  public boolean asksServers() {
    return steps(phase -> true)
        .map(Step::operation)
        .anyMatch(each -> each instanceof Call && each.isCondition());
  }

  /** The variables that its rules read, in lower case. */
  public Set<String> variables() {
    return steps(phase -> true)
        .flatMap(step -> step.source().variables().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  public boolean hasRulesIn(Phase phase) {
    return !in(phase).isEmpty();
  }

  public Optional<Limiter> limiter(String name) {
    return Optional.ofNullable(limiters.get(name));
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
    return distinctRules(phase -> true).filter(wanted).map(Script::name).toList();
  }

  private Stream<Script> distinctRules(Predicate<Phase> wanted) {
    Set<String> seen = new HashSet<>();
    return entries(wanted).stream().map(Entry::rule).filter(rule -> seen.add(rule.name()));
  }

  private Stream<Step> steps(Predicate<Phase> wanted) {
    return distinctRules(wanted).flatMap(rule -> rule.steps().stream());
  }

  private List<Entry> entries(Predicate<Phase> wanted) {
    return phases.keySet().stream().filter(wanted).flatMap(phase -> in(phase).stream()).toList();
  }
}
