package dev.headgate.rules.internal.admission;

import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.Vertx;

/**
 * How many idle connections one event loop may keep to all its upstreams together, so that those to
 * one upstream never hold the descriptors that requests to another need.
 */
public final class IdlePlaces {
  private static final int MAX_BY_HEAP = HeapShare.items(64, 5 * 1024, Integer.MAX_VALUE);

  private int free;

  public IdlePlaces(int count) {
    this.free = count;
  }

  public static IdlePlaces forOneLoop(Vertx vertx) {
    return new IdlePlaces(
        NodeTransport.of(vertx)
            .map(NodeTransport::descriptors)
            .map(shared -> Math.min(shared.idle(), MAX_BY_HEAP) / shared.eventLoops())
            .orElse(Integer.MAX_VALUE));
  }

  public boolean take() {
    if (free == 0) {
      return false;
    }
    free--;
    return true;
  }

  public void giveBack() {
    free++;
  }
}
