package dev.headgate.rules.proxy;

import java.time.Duration;

/**
 * What clients may take of a node before any rule is asked.
 *
 * @param maxConnections open client connections, over all event loops
 * @param headerTimeout how long a request's head may take to arrive
 * @param keepAliveTimeout how long a connection may wait for its next request
 */
public record ProxyLimits(int maxConnections, Duration headerTimeout, Duration keepAliveTimeout) {
  /** The keep-alive outlasts the 60 s of common load balancers, so that they close first. */
  public static final ProxyLimits DEFAULT =
      new ProxyLimits(20_000, Duration.ofSeconds(10), Duration.ofSeconds(75));

  static final int MAX_REQUEST_LINE_BYTES = 16 * 1024;
  static final int MAX_REQUEST_HEADER_BYTES = 32 * 1024;
  static final int MAX_RESPONSE_HEADER_BYTES = 64 * 1024;
  static final int MAX_STREAMS_PER_CONNECTION = 128;

  /** Vert.x pushes back after 16 queued chunks, so this bounds what a slow peer can pin. */
  static final int MAX_CHUNK_BYTES = 16 * 1024;
}
