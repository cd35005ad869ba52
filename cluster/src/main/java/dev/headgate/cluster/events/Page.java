package dev.headgate.cluster.events;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some events of one store, newest first.
 *
 * @param count null unless it was asked for
 */
public record Page(List<StoredEvent> events, @Nullable Count count) {
  /**
   * Asks for the events that come after {@code before} in that order, less the first {@code
   * offset}.
   */
  public record Request(
      Selection selection,
      StoredEvent.@Nullable Position before,
      long offset,
      int limit,
      boolean counted) {}

  /**
   * How many stored events the whole selection has.
   *
   * @param capped whether counting stopped early, so that there are more
   * @param sampled whether more happened than is stored
   */
  public record Count(long total, boolean capped, boolean sampled) {
    public static final Count NONE = new Count(0, false, false);

    public Count plus(Count other) {
      return new Count(total + other.total, capped || other.capped, sampled || other.sampled);
    }
  }
}
