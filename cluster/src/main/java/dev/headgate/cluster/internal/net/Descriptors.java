package dev.headgate.cluster.internal.net;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/**
 * How a process's file descriptors are shared out, so that no kind of connection can take those of
 * another. What is left over is for files, the event loops and the other nodes.
 *
 * @param limit what the system allows the process
 * @param admin connections to the admin listener, which serves the probes
 * @param clients connections to the proxy and the check listener
 * @param requests connections to upstreams that are in use
 * @param idle connections to upstreams that are kept for later requests
 */
public record Descriptors(
    int limit, int eventLoops, int admin, int clients, int requests, int idle) {
  private static final int FOR_FILES = 64;
  private static final int PER_EVENT_LOOP = 8;
  private static final int MAX_FOR_PEERS = 512;
  private static final int MAX_ADMIN = 256;
  private static final int MIN_FOR_TRAFFIC = 16;

  public static Descriptors ofThisProcess(int eventLoops) {
    long limit =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getMaxFileDescriptorCount()
            : -1;
    return share(
        limit > 0 && limit < Integer.MAX_VALUE ? (int) limit : Integer.MAX_VALUE, eventLoops);
  }

  public static Descriptors share(int limit, int eventLoops) {
    int admin = Math.min(MAX_ADMIN, limit / 16);
    int reserve = FOR_FILES + PER_EVENT_LOOP * eventLoops + Math.min(MAX_FOR_PEERS, limit / 16);
    int traffic = Math.max(MIN_FOR_TRAFFIC, limit - reserve - admin);
    // Some clients are idle at any time, and need no upstream.
    int requests = traffic / 8 * 3;
    int idle = traffic / 12;
    return new Descriptors(limit, eventLoops, admin, traffic - requests - idle, requests, idle);
  }

  public int upstreams() {
    return requests + idle;
  }
}
