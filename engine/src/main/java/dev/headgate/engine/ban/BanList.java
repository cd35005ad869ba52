package dev.headgate.engine.ban;

import dev.headgate.engine.ban.Ban.Origin;
import dev.headgate.engine.ban.Ban.Subject;
import dev.headgate.engine.internal.heap.HeapShare;
import dev.headgate.engine.internal.time.OffsetClock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A node's copy of all bans. Thread-safe, and reads take no lock.
 *
 * <p>Each node decides from its own copy and tells the others what it changes; {@link #merge} makes
 * the copies agree in any order. Bans are apart from the counters, so no flood of keys can evict
 * one. A full list takes no more automatic bans, and those keys are then held by their limits
 * alone.
 *
 * <p>Times here are times of day. A ban that this node imposed for a duration since its start is
 * <em>timed</em>: when the wall clock is set, its next reader replaces it with a version whose end
 * has moved too. Other nodes take that version like any other, and move nothing, so no ban moves
 * twice.
 */
public final class BanList {
  public static final int MAX_AUTOMATIC = 100_000;
  public static final int MAX_BY_OPERATORS = 10_000;

  private static final int BAN_BYTES = 310;

  /**
   * @param offsetMicros the clock's offset that a timed ban's end goes by
   */
  private record Held(Ban ban, boolean timed, long offsetMicros) {}

  private final Map<Subject, Held> bans = new ConcurrentHashMap<>();
  private final LongSupplier clockMicros;
  private final Consumer<Ban> changedHere;
  private final long maxAutomaticBytes;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();

  /**
   * The listener hears of each ban that is imposed or lifted on this list, but not of merged ones.
   */
  public BanList(Consumer<Ban> changedHere) {
    this(changedHere, () -> 0);
  }

  /** A list whose timed bans keep their length when the clock's offset changes. */
  public BanList(Consumer<Ban> changedHere, LongSupplier clockMicros) {
    this(changedHere, clockMicros, HeapShare.bytes(32));
  }

  BanList(Consumer<Ban> changedHere, LongSupplier clockMicros, long maxAutomaticBytes) {
    this.maxAutomaticBytes = maxAutomaticBytes;
    this.changedHere = changedHere;
    this.clockMicros = clockMicros;
  }

  /** Whether nothing needs looking up. */
  public boolean isEmpty() {
    return bans.isEmpty();
  }

  public @Nullable Ban find(Subject subject, long nowMillis) {
    Ban ban = get(subject);
    return ban != null && ban.holdsAt(nowMillis) ? ban : null;
  }

  /** Every version held, lifted ones included: what a node stores, and sends to one that joins. */
  public List<Ban> entries() {
    return bans.values().stream().map(this::current).toList();
  }

  /** The bans whose ends move when this node's clock is set. */
  public List<Ban> timed() {
    return bans.values().stream().filter(Held::timed).map(this::current).toList();
  }

  public boolean isTimed(Ban ban) {
    Held held = bans.get(ban.subject());
    return held != null && held.timed() && held.ban().equals(ban);
  }

  public List<Ban> inForce(long nowMillis) {
    return bans.values().stream().map(this::current).filter(ban -> ban.holdsAt(nowMillis)).toList();
  }

  /** Replaces any earlier ban on the subject. False if the list is full. */
  public boolean impose(Ban ban) {
    // Only here, and not in merge: what is stored or another node's must fit whatever the heap.
    boolean fits =
        ban.origin() == Origin.OPERATOR
            || bytes.get() < maxAutomaticBytes
            || bans.containsKey(ban.subject());
    boolean imposed = fits && change(ban, false, true);
    if (!imposed && ban.origin() != Origin.OPERATOR) {
      dropped.incrementAndGet();
    }
    return imposed;
  }

  /** How often an automatic ban was not imposed because the list was full. */
  public long dropped() {
    return dropped.get();
  }

  /** Like {@link #impose}, for a ban whose end was given as a date, and so never moves. */
  public boolean imposeUntilDate(Ban ban) {
    return change(ban, false, false);
  }

  /** Ends the ban on a subject, and gives it if there was one. */
  public Optional<Ban> lift(Subject subject, long nowMillis) {
    Optional<Ban> ban = Optional.ofNullable(find(subject, nowMillis));
    ban.ifPresent(held -> change(held.stamped(nowMillis, false), true, false));
    return ban;
  }

  /** Takes in a version from another node or from disk, and says whether it was news. */
  public synchronized boolean merge(Ban ban) {
    return put(ban, false);
  }

  /** Takes in a ban that this node has just imposed for a duration, on another list. */
  public boolean mergeTimed(Ban ban) {
    return put(ban, true);
  }

  private synchronized boolean put(Ban ban, boolean timed) {
    Ban known = get(ban.subject());
    if (known == null ? !hasRoomFor(ban) : !ban.supersedes(known)) {
      return false;
    }
    Held replaced =
        bans.put(ban.subject(), new Held(ban, timed, OffsetClock.offsetOf(clockMicros)));
    bytes.addAndGet(bytesOf(ban) - (replaced == null ? 0 : bytesOf(replaced.ban())));
    return true;
  }

  /** Whether {@link #merge} has a place for a version of this ban. */
  public boolean hasRoomFor(Ban ban) {
    int room = MAX_AUTOMATIC + (ban.origin() == Origin.OPERATOR ? MAX_BY_OPERATORS : 0);
    return bans.size() < room || bans.containsKey(ban.subject());
  }

  /** Drops the bans that have ended. */
  public void sweep(long nowMillis) {
    long offsetMicros = OffsetClock.offsetOf(clockMicros);
    // Once the clock is set back, the given time would take moved bans for ended.
    bans.forEach(
        (subject, held) -> {
          if (current(held).untilMillis() <= nowMillis
              && OffsetClock.offsetOf(clockMicros) == offsetMicros
              && bans.remove(subject, held)) {
            bytes.addAndGet(-bytesOf(held.ban()));
          }
        });
  }

  /** A client may choose the label, as when the key is a path. */
  private static int bytesOf(Ban ban) {
    return BAN_BYTES + 2 * ban.label().length();
  }

  private @Nullable Ban get(Subject subject) {
    Held held = bans.get(subject);
    return held == null ? null : current(held);
  }

  private Ban current(Held held) {
    if (!held.timed()) {
      return held.ban();
    }
    long offsetMicros = OffsetClock.offsetOf(clockMicros);
    if (offsetMicros == held.offsetMicros()) {
      return held.ban();
    }
    Ban moved = held.ban().moved((offsetMicros - held.offsetMicros()) / 1000);
    bans.replace(moved.subject(), held, new Held(moved, true, offsetMicros));
    return moved;
  }

  private boolean change(Ban ban, boolean lifted, boolean timed) {
    Ban version;
    synchronized (this) {
      // The version before may come from a node whose clock is ahead.
      Ban known = get(ban.subject());
      version =
          ban.stamped(
              known == null
                  ? ban.stampMillis()
                  : Math.max(ban.stampMillis(), known.stampMillis() + 1),
              lifted);
      if (!put(version, timed)) {
        return false;
      }
    }
    changedHere.accept(version);
    return true;
  }
}
