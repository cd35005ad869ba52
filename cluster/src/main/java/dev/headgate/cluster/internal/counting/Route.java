package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.membership.Member;
import org.jspecify.annotations.Nullable;

/**
 * Where a charge goes. There is one instance for each place, and for each epoch of a limiter, so
 * they compare by identity. Thread-safe.
 */
final class Route {
  /** To this node's own counts: {@code sync: local}. */
  static final Route THIS_NODE = new Route("", "", 0, null);

  /** Nowhere yet: the partition is changing hands. */
  static final Route PENDING = new Route("", "", 0, null);

  /** Nowhere: {@code on_limiter_failure} applies. */
  static final Route FAILED = new Route("", "", 0, null);

  private final String memberId;
  private final String address;
  private final long epoch;
  private final @Nullable Owner direct;
  private volatile long heardMicros;
  private volatile boolean silent;
  private volatile boolean doubted;

  private Route(String memberId, String address, long epoch, @Nullable Owner direct) {
    this.memberId = memberId;
    this.address = address;
    this.epoch = epoch;
    this.direct = direct;
  }

  static Route to(Member limiter, long epoch, @Nullable Owner direct) {
    return new Route(limiter.id(), limiter.address(Addresses.CHARGES), epoch, direct);
  }

  String memberId() {
    return memberId;
  }

  String address() {
    return address;
  }

  long epoch() {
    return epoch;
  }

  /** The owner, if it is in this process. */
  @Nullable Owner direct() {
    return direct;
  }

  boolean isOwner() {
    return !address.isEmpty();
  }

  boolean isRemote() {
    return isOwner() && direct == null;
  }

  /** When a reply of any kind last came from there. */
  long heardMicros() {
    return heardMicros;
  }

  void heard(long nowMicros) {
    heardMicros = nowMicros;
  }

  /** Whether it has failed a health check, and answered no probe since. */
  boolean isSilent() {
    return silent;
  }

  void setSilent(boolean silent) {
    this.silent = silent;
  }

  /** Whether it has turned a charge away since it was last probed. */
  boolean isDoubted() {
    return doubted;
  }

  void setDoubted(boolean doubted) {
    this.doubted = doubted;
  }
}
