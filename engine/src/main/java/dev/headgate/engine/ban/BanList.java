package dev.headgate.engine.ban;

import dev.headgate.engine.ban.Ban.Origin;
import dev.headgate.engine.ban.Ban.Subject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A node's copy of all bans. Thread-safe, and reads take no lock.
 *
 * <p>Each node decides from its own copy and tells the others what it changes; {@link #merge} makes
 * the copies agree in any order. Bans are apart from the counters, so no flood of keys can evict
 * one. A full list takes no more automatic bans, and those keys are then held by their limits
 * alone.
 */
public final class BanList {
  public static final int MAX_AUTOMATIC = 100_000;
  public static final int MAX_BY_OPERATORS = 10_000;

  private final Map<Subject, Ban> bans = new ConcurrentHashMap<>();
  private final Consumer<Ban> changedHere;

  /**
   * The listener hears of each ban that is imposed or lifted on this list, but not of merged ones.
   */
  public BanList(Consumer<Ban> changedHere) {
    this.changedHere = changedHere;
  }

  /** Whether nothing needs looking up. */
  public boolean isEmpty() {
    return bans.isEmpty();
  }

  public @Nullable Ban find(Subject subject, long nowMillis) {
    Ban ban = bans.get(subject);
    return ban != null && ban.holdsAt(nowMillis) ? ban : null;
  }

  /** Every version held, lifted ones included: what a node stores, and sends to one that joins. */
  public List<Ban> entries() {
    return List.copyOf(bans.values());
  }

  public List<Ban> inForce(long nowMillis) {
    return bans.values().stream().filter(ban -> ban.holdsAt(nowMillis)).toList();
  }

  /** Replaces any earlier ban on the subject. False if the list is full. */
  public boolean impose(Ban ban) {
    return change(ban, false);
  }

  /** Ends the ban on a subject, and gives it if there was one. */
  public Optional<Ban> lift(Subject subject, long nowMillis) {
    Optional<Ban> ban = Optional.ofNullable(find(subject, nowMillis));
    ban.ifPresent(held -> change(held.stamped(nowMillis, false), true));
    return ban;
  }

  /** Takes in a version from another node or from disk, and says whether it was news. */
  public synchronized boolean merge(Ban ban) {
    Ban known = bans.get(ban.subject());
    int room = MAX_AUTOMATIC + (ban.origin() == Origin.OPERATOR ? MAX_BY_OPERATORS : 0);
    if (known == null ? bans.size() >= room : !ban.supersedes(known)) {
      return false;
    }
    bans.put(ban.subject(), ban);
    return true;
  }

  /** Drops the bans that have ended. */
  public void sweep(long nowMillis) {
    bans.values().removeIf(ban -> ban.untilMillis() <= nowMillis);
  }

  private boolean change(Ban ban, boolean lifted) {
    Ban version;
    synchronized (this) {
      // The version before may come from a node whose clock is ahead.
      Ban known = bans.get(ban.subject());
      version =
          ban.stamped(
              known == null
                  ? ban.stampMillis()
                  : Math.max(ban.stampMillis(), known.stampMillis() + 1),
              lifted);
      if (!merge(version)) {
        return false;
      }
    }
    changedHere.accept(version);
    return true;
  }
}
