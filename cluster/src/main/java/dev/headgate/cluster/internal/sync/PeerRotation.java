package dev.headgate.cluster.internal.sync;

import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Chooses the peers for each round of anti-entropy: one in turn while all agree, so that an idle
 * node's work does not grow with the cluster, and all of them after any sign of a difference. For
 * one thread at a time.
 */
public final class PeerRotation {
  /** Random, or all nodes would ask the same peer in the same round. */
  private int turn = ThreadLocalRandom.current().nextInt();

  private boolean allNext = true;
  private boolean allLast;

  public <T> List<T> next(List<T> peers) {
    allLast = allNext;
    allNext = false;
    return allLast || peers.isEmpty()
        ? peers
        : List.of(peers.get(Math.floorMod(turn++, peers.size())));
  }

  /** Whether the next round asks every peer. */
  public boolean isWide() {
    return allNext;
  }

  /**
   * Makes the next round ask every peer. True if that round should run at once, which is only after
   * a quiet one: a difference that lasts must not make nodes trigger each other without end.
   */
  public boolean widen() {
    boolean wasQuiet = !allNext && !allLast;
    allNext = true;
    return wasQuiet;
  }
}
