package dev.headgate.cluster.events;

import java.util.List;

/**
 * What a rules node reports at one time. It is safe to send again: it is made out to one store,
 * which takes a sender's batches only in rising order.
 */
public record Batch(
    String sender, long number, String store, List<Total> totals, List<Event> events) {
  /** Adds to the count of the minute that starts at {@code minuteMicros}. */
  public record Total(long minuteMicros, Series series, long count) {}
}
