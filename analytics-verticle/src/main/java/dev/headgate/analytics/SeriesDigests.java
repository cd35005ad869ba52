package dev.headgate.analytics;

import dev.headgate.cluster.events.Digest;
import java.util.HashMap;
import java.util.Map;

/**
 * A digest for each series, while they are built. Each can grow to 4 MB, so past a bound on their
 * sum all are cut down to the values that will be stored.
 */
final class SeriesDigests {
  static final int VALUES_KEPT = 64;

  private final Map<Long, Digest> bySeries = new HashMap<>();
  private long maxBytes;
  private long bytes;
  private Digest latest = new Digest();
  private long latestBytesBefore;

  SeriesDigests(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** The digest to add to, until the next call. */
  Digest of(long series) {
    bytes += latest.heapBytes() - latestBytesBefore;
    if (bytes > maxBytes) {
      bySeries.replaceAll((id, digest) -> shortened(digest));
      bytes = bySeries.values().stream().mapToLong(Digest::heapBytes).sum();
      // With very many series even the short ones pass the bound, and must not be cut at each row.
      maxBytes = Math.max(maxBytes, 2 * bytes);
    }
    latest = bySeries.computeIfAbsent(series, absent -> new Digest());
    latestBytesBefore = latest.heapBytes();
    return latest;
  }

  Map<Long, Digest> all() {
    return bySeries;
  }

  private static Digest shortened(Digest digest) {
    Digest shorter = new Digest();
    shorter.merge(digest.toBytes(VALUES_KEPT));
    return shorter;
  }
}
