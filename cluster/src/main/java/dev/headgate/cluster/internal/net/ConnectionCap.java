package dev.headgate.cluster.internal.net;

import io.netty.channel.Channel;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Bounds the connections of a small listener that must always take a newcomer, such as a probe.
 * When it is full, the address that has most gives up its oldest.
 */
// Netty's futures for closing a channel carry nothing to act on.
@SuppressWarnings("FutureReturnValueIgnored")
public final class ConnectionCap implements AcceptFilter {
  /** A read of pipelined requests takes up to 32 times its size once it is decoded. */
  private static final int READ_BYTES = 4096;

  private final int capacity;
  private final Map<InetAddress, Deque<Channel>> byPeer = new HashMap<>();

  /** Those that have been told to close are among them until they have. */
  private int open;

  private int closing;

  public ConnectionCap(int capacity) {
    this.capacity = capacity;
  }

  @Override
  public synchronized boolean admit(Channel connection, InetAddress peer) {
    if (open >= capacity) {
      return false;
    }
    // A quarter is headroom, since closing takes another thread's turn.
    if (open - closing >= capacity - capacity / 4 && !closeOldestOfLargest()) {
      return false;
    }
    open++;
    byPeer.computeIfAbsent(peer, first -> new ArrayDeque<>()).add(connection);
    ReadBuffers.of(connection).limitBy(wanted -> Math.min(wanted, READ_BYTES));
    connection.closeFuture().addListener(closed -> left(connection, peer));
    return true;
  }

  private boolean closeOldestOfLargest() {
    InetAddress largest =
        Collections.max(byPeer.entrySet(), Comparator.comparing(peer -> peer.getValue().size()))
            .getKey();
    Channel oldest = byPeer.getOrDefault(largest, new ArrayDeque<>()).getFirst();
    if (!oldest.isRegistered()) {
      return false;
    }
    forget(oldest, largest);
    closing++;
    // From below the pipeline, where nothing waits for an answer to be read.
    oldest.eventLoop().execute(() -> oldest.unsafe().close(oldest.voidPromise()));
    return true;
  }

  private synchronized void left(Channel connection, InetAddress peer) {
    open--;
    if (!forget(connection, peer)) {
      closing--;
    }
  }

  private boolean forget(Channel connection, InetAddress peer) {
    Deque<Channel> connections = byPeer.get(peer);
    if (connections == null || !connections.remove(connection)) {
      return false;
    }
    if (connections.isEmpty()) {
      byPeer.remove(peer);
    }
    return true;
  }
}
