package dev.headgate.cluster.events;

import io.vertx.core.json.JsonObject;
import java.util.Comparator;

/**
 * An event in the store of one analytics node.
 *
 * @param number grows in the order of storing, and is never used twice in a store
 */
public record StoredEvent(String store, long number, Event event) {
  /** A place in the one order that the events of all stores have. */
  public record Position(long timeMicros, String store, long number) {
    public static final Comparator<Position> NEWEST_FIRST =
        Comparator.comparingLong(Position::timeMicros)
            .thenComparing(Position::store)
            .thenComparingLong(Position::number)
            .reversed();
  }

  public Position position() {
    return new Position(event.timeMicros(), store, number);
  }

  public JsonObject toJson() {
    return new JsonObject().put("id", store + "-" + number).mergeIn(event.toJson());
  }
}
