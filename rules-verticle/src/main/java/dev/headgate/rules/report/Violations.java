package dev.headgate.rules.report;

import dev.headgate.cluster.audit.AuditLog;
import dev.headgate.cluster.events.Allowance;
import dev.headgate.cluster.events.Digest;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** Writes events to the audit log: one by one while they are few, and added up in a flood. */
final class Violations {
  static final Duration SUMMARY_PERIOD = Duration.ofSeconds(10);
  static final int BURST = 100;
  private static final int PER_SECOND = 2;
  private static final int NAMED_CLIENTS = 5;

  /** Past this the period ends early. An event may add a client to its digest. */
  private static final int MAX_SUMMED_EVENTS = HeapShare.items(128, 220, Integer.MAX_VALUE);

  private static final class Flood {
    final Digest digest = new Digest();
    long sinceMicros = Long.MAX_VALUE;
    long count;
  }

  private final AuditLog audit;
  private final LongSupplier clockMicros;
  private final Allowance allowance = new Allowance(BURST, PER_SECOND);
  private final Map<Series, Flood> floods = new LinkedHashMap<>();

  private int summedEvents;

  Violations(AuditLog audit, LongSupplier clockMicros) {
    this.audit = audit;
    this.clockMicros = clockMicros;
  }

  void record(List<Event> events) {
    long nowMicros = clockMicros.getAsLong();
    for (Event event : events) {
      if (event.weight() == 1 && allowance.take(nowMicros)) {
        JsonObject entry = event.toJson();
        entry.remove("weight");
        audit.record("violation", entry);
      } else {
        Flood flood = floods.computeIfAbsent(event.series(), absent -> new Flood());
        flood.count += event.weight();
        flood.sinceMicros = Math.min(flood.sinceMicros, event.timeMicros());
        flood.digest.add(event.series().type(), event.client(), "", "", "", event.weight());
        if (++summedEvents >= MAX_SUMMED_EVENTS) {
          summarise();
        }
      }
    }
  }

  /** Writes one entry for each series with events that got none of their own. */
  void summarise() {
    floods.forEach(
        (series, flood) ->
            audit.record(
                "violations",
                new JsonObject()
                    .put("since", Times.format(flood.sinceMicros))
                    .put("event_type", series.type().word())
                    .put("rule_id", series.ruleId())
                    .put("rule_name", series.ruleName())
                    .put("action", series.action())
                    .put("count", flood.count)
                    .put(
                        "top_clients",
                        flood.digest.clients().top(NAMED_CLIENTS).stream()
                            .map(top -> JsonObject.of("client", top.value(), "count", top.count()))
                            .toList())));
    floods.clear();
    summedEvents = 0;
  }
}
