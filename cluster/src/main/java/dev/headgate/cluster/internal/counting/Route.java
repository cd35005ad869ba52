package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.membership.Member;
import org.jspecify.annotations.Nullable;

/** Where a charge goes. There is one instance for each place, so they compare by identity. */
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
}
