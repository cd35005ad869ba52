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

/** The answer of {@code /api/rate-rules/hits}. */
final class RuleHits {
  private RuleHits() {}

  /** Every rule in force is there, under its present name, and so is any other that had events. */
  static JsonObject toJson(List<Rule> rules, List<Figures> figures, Buckets buckets) {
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
    Map<String, Long> usesOfName =
        namesById.values().stream()
            .collect(Collectors.groupingBy(Series::ruleName, Collectors.counting()));
    JsonObject json = new JsonObject();
    namesById.forEach(
        (id, named) -> {
          long[] sparkline = sparklines.getOrDefault(id, new long[buckets.count()]);
          json.put(
              usesOfName.getOrDefault(named.ruleName(), 0L) > 1
                  ? named.qualifiedName()
                  : named.ruleName(),
              JsonObject.of(
                  "total",
                  Arrays.stream(sparkline).sum(),
                  "sparkline",
                  Arrays.stream(sparkline).boxed().toList(),
                  "rule_id",
                  id));
        });
    return json;
  }
}
