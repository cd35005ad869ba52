package dev.headgate.cluster.events;

import java.util.List;
import java.util.Map;

/**
 * What one store knows of a selection.
 *
 * @param digest a {@link Digest} in Base64; empty unless it was asked for
 * @param sampled whether more happened than is stored, so that the digest is an estimate
 * @param estimated whether the curves are estimates too
 */
public record Figures(List<Curve> curves, String digest, boolean sampled, boolean estimated) {
  /** Asks for counts in buckets of whole minutes, of which one starts at {@code originMicros}. */
  public record Request(
      Selection selection, long originMicros, long bucketMicros, boolean digested) {
    public long bucketOf(long micros) {
      return originMicros + Times.floor(micros - originMicros, bucketMicros);
    }
  }

  /** A series' counts by the start of their bucket. Empty buckets are left out. */
  public record Curve(Series series, Map<Long, Long> counts) {
    public long total() {
      return counts.values().stream().mapToLong(Long::longValue).sum();
    }
  }
}
