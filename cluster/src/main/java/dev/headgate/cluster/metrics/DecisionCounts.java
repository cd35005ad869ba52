package dev.headgate.cluster.metrics;

import dev.headgate.cluster.events.EventType;
import java.util.Map;
import java.util.function.Predicate;

/** What the rules role offers its node: the decisions since the node started. */
public interface DecisionCounts {
  /**
   * The counts at one moment.
   *
   * @param metALimit the requests that some rule with a limit matched
   * @param activeAddresses the clients without an account that made such a request in the last 5 to
   *     10 minutes
   */
  record Snapshot(
      Map<EventType, Long> byType,
      Map<String, Long> byRuleName,
      long metALimit,
      long activeAddresses,
      long activeAccounts) {
    public static final Snapshot NONE = new Snapshot(Map.of(), Map.of(), 0, 0, 0);

    public long count(Predicate<EventType> types) {
      return byType.entrySet().stream()
          .filter(entry -> types.test(entry.getKey()))
          .mapToLong(Map.Entry::getValue)
          .sum();
    }
  }

  Snapshot snapshot();
}
