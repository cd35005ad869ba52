package dev.headgate.cluster.events;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * The next events of one store, in the order of storing.
 *
 * @param position the number to go on from
 * @param missed how many events were passed over, because the reader was too far behind
 */
public record Tail(String store, long position, long missed, List<StoredEvent> events) {
  /** The longest that a store holds a request back while it has nothing new. */
  public static final Duration PATIENCE = Duration.ofSeconds(5);

  /**
   * A store that is not among the {@code positions} answers at once, with no events, and with the
   * position at {@code sinceMicros}.
   */
  public record Request(List<Filter> filters, Map<String, Long> positions, long sinceMicros) {}
}
