package dev.headgate.cluster.membership;

import dev.headgate.cluster.RoleName;
import java.util.Optional;
import java.util.Set;

/**
 * One node of the cluster.
 *
 * @param id random, new at each start, and kept through splits
 * @param name for people; it outlives a restart, and nothing makes it unique
 * @param protocol the version of the private messages that the node speaks
 */
public record Member(String id, String name, Set<RoleName> roles, int protocol) {

  /** Raised whenever a private message changes so that an older node could not read it. */
  public static final int PROTOCOL = 1;

  private static final char ADDRESS_SEPARATOR = '@';

  public Member {
    roles = Set.copyOf(roles);
  }

  public boolean has(RoleName role) {
    return roles.contains(role);
  }

  /**
   * This member's own form of a bus address. It listens there with {@code consumer}, and others
   * reach it there without a look-up, so that no third node can hold the message up.
   */
  public String address(String base) {
    return base + ADDRESS_SEPARATOR + id;
  }

  /** The id of the member whose own address this is. */
  public static Optional<String> idIn(String address) {
    int separator = address.lastIndexOf(ADDRESS_SEPARATOR);
    return separator >= 0 && address.startsWith("headgate.private.")
        ? Optional.of(address.substring(separator + 1))
        : Optional.empty();
  }
}
