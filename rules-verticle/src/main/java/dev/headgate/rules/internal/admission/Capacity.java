package dev.headgate.rules.internal.admission;

import dev.headgate.cluster.internal.net.Descriptors;

/**
 * How much traffic a node takes on at once. docs/limits.md adds this up with the rest of its
 * memory.
 *
 * @param connections from clients
 * @param connectionBytes what one of them takes of the heap while it is idle
 * @param requests in flight
 * @param heapBytes for the connections and the requests together
 * @param transitBytes for what has been read from a peer and not yet passed on
 */
public record Capacity(
    int connections, int connectionBytes, int requests, long heapBytes, long transitBytes) {
  /** With its upstream connection, and without its head. Measured, as the next two are. */
  static final int REQUEST_BYTES = 8 * 1024;

  private static final int PLAIN_CONNECTION_BYTES = 5 * 1024;
  private static final int TLS_CONNECTION_BYTES = 16 * 1024;

  /** Large enough never to be reached, and small enough to add to. */
  private static final long UNLIMITED_BYTES = 1L << 60;

  /**
   * What fits a heap and a share of the descriptors.
   *
   * @param twoStores whether the node holds a limiter's counters and also those that a cluster's
   *     rules node counts by itself, which leaves less of the heap
   */
  public static Capacity of(
      int maxConnections, long maxHeap, Descriptors descriptors, boolean tls, boolean twoStores) {
    long heapBytes = maxHeap / (twoStores ? 6 : 3);
    int connectionBytes = tls ? TLS_CONNECTION_BYTES : PLAIN_CONNECTION_BYTES;
    // Idle connections must leave room for requests.
    long fitting = heapBytes / 4 * 3 / connectionBytes;
    return new Capacity(
        (int) Math.min(Math.min(maxConnections, descriptors.clients()), fitting),
        connectionBytes,
        (int) Math.min(descriptors.requests(), heapBytes / REQUEST_BYTES),
        heapBytes,
        maxHeap / 8);
  }

  public static Capacity ofConnections(int connections) {
    return new Capacity(connections, 0, Integer.MAX_VALUE, UNLIMITED_BYTES, UNLIMITED_BYTES);
  }
}
