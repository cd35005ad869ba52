package dev.headgate.admin.events;

import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Series;
import dev.headgate.engine.policy.Rule;
import io.vertx.core.json.JsonObject;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The answer of {@code /api/rate-rules/hits}. */
final class RuleHits {
  private RuleHits() {}

  /** Every rule in force is there, under its present name, and so is any other that had events. */
  static JsonObject toJson(
      List<Rule> rules, List<Figures> figures, Buckets buckets, List<String> unreachable) {
    Map<String, Series> namesById = new LinkedHashMap<>();
    for (Rule rule : rules) {
      namesById.put(
          rule.id(),
          new Series(rule.id(), rule.name(), rule.service().toString(), EventType.ALLOWED, ""));
    }
    Set<String> inForce = Set.copyOf(namesById.keySet());
    Map<String, String> idsInForceByName = new HashMap<>();
    namesById.forEach((id, named) -> idsInForceByName.put(named.qualifiedName(), id));
    Map<String, long[]> sparklines = new HashMap<>();
    for (Figures.Curve curve : figures.stream().flatMap(part -> part.curves().stream()).toList()) {
      Series series = curve.series();
      if (series.type() != EventType.ALLOWED) {
        // A rule that was deleted and made again has a new id, but is the same to its owner.
        String id =
            inForce.contains(series.ruleId())
                ? series.ruleId()
                : idsInForceByName.computeIfAbsent(series.qualifiedName(), gone -> series.ruleId());
        namesById.putIfAbsent(id, series);
        buckets.addTo(
            sparklines.computeIfAbsent(id, absent -> new long[buckets.count()]), curve.counts());
      }
    }
    // A rule that is gone gives way, and never takes its plain name from one in force.
    Map<String, Long> usesInForce = uses(rules.stream().map(Rule::name));
    Map<String, Long> usesInAll = uses(namesById.values().stream().map(Series::ruleName));
    JsonObject json = new JsonObject();
    namesById.forEach(
        (id, named) -> {
          long[] sparkline = sparklines.getOrDefault(id, new long[buckets.count()]);
          Map<String, Long> uses = inForce.contains(id) ? usesInForce : usesInAll;
          json.put(
              uses.getOrDefault(named.ruleName(), 0L) > 1
                  ? named.qualifiedName()
                  : named.ruleName(),
              JsonObject.of(
                  "total",
                  Arrays.stream(sparkline).sum(),
                  "sparkline",
                  Arrays.stream(sparkline).boxed().toList(),
                  "rule_id",
                  id,
                  "unreachable_nodes",
                  unreachable));
        });
    return json;
  }

  private static Map<String, Long> uses(Stream<String> names) {
    return names.collect(Collectors.groupingBy(name -> name, Collectors.counting()));
  }
}
