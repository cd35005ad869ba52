package dev.headgate.rules;

import dev.headgate.cluster.internal.net.Descriptors;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.rules.internal.transit.TransitBudget;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells operators how full a node is, and whom it turned away for that and not for a rule. */
final class PressureReport {
  static final long INTERVAL_MILLIS = 10_000;

  private static final int FEW_CONNECTIONS = 10_000;
  private static final Logger log = LoggerFactory.getLogger(PressureReport.class);

  private record Totals(long connections, long requests, long stalled) {}

  private final Admission admission;
  private final TransitBudget budget;
  private Totals reported = new Totals(0, 0, 0);

  PressureReport(Admission admission, TransitBudget budget) {
    this.admission = admission;
    this.budget = budget;
  }

  void register(Metrics metrics) {
    metrics.gauge("headgate_connections", "Open client connections", admission::openConnections);
    metrics.gauge(
        "headgate_connections_limit",
        "The most client connections",
        admission.capacity()::connections);
    metrics.gauge("headgate_requests_in_flight", "Requests under way", admission::requestsInFlight);
    metrics.gauge(
        "headgate_requests_in_flight_limit",
        "The most requests under way",
        admission.capacity()::requests);
    metrics.gauge("headgate_transit_bytes", "Bytes read and not yet passed on", budget::usedBytes);
    metrics.gauge(
        "headgate_transit_limit_bytes", "The budget for bytes in transit", budget::limitBytes);
    String name = "headgate_overload_total";
    String help = "What the node gave up because it was full";
    metrics.counter(name, help, admission::refusedConnections, "action", "connection_refused");
    metrics.counter(name, help, admission::refusedRequests, "action", "request_refused");
    metrics.counter(name, help, this::stalled, "action", "stalled_closed");
  }

  /** A warning if the node is short of descriptors, which is easy to mend. */
  void logCapacity(Descriptors descriptors) {
    Capacity capacity = admission.capacity();
    if (descriptors.clients() <= Math.min(capacity.connections(), FEW_CONNECTIONS)) {
      log.warn(
          "The process may open only {} files, so the node takes at most {} connections and {} requests at once. Raise ulimit -n, or LimitNOFILE, to 65536",
          descriptors.limit(),
          capacity.connections(),
          capacity.requests());
    } else {
      log.info(
          "There is room for {} connections, {} requests at once and {} MB in transit",
          capacity.connections(),
          capacity.requests(),
          capacity.transitBytes() >> 20);
    }
  }

  void logIfOverloaded() {
    Totals now = new Totals(admission.refusedConnections(), admission.refusedRequests(), stalled());
    if (!now.equals(reported)) {
      log.warn(
          "The node is full: in the last {} s it refused {} connections and {} requests, and closed {} that had stalled. It holds {} of {} connections, {} of {} requests and {} of {} MB in transit",
          INTERVAL_MILLIS / 1000,
          now.connections() - reported.connections(),
          now.requests() - reported.requests(),
          now.stalled() - reported.stalled(),
          admission.openConnections(),
          admission.capacity().connections(),
          admission.requestsInFlight(),
          admission.capacity().requests(),
          budget.usedBytes() >> 20,
          budget.limitBytes() >> 20);
      reported = now;
    }
  }

  private long stalled() {
    return budget.evictions() + admission.stalledConnections();
  }
}
