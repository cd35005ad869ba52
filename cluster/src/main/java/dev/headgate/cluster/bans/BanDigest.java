package dev.headgate.cluster.bans;

import dev.headgate.engine.ban.Ban;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A summary by which two nodes find where their bans differ, without sending them: a checksum for
 * each of 256 buckets. It leaves out the bans that end before its horizon, so that clocks which
 * differ do not make the lists look different.
 */
final class BanDigest {
  static final int BUCKETS = 256;
  private static final int ENCODED_BYTES = 240;
  private static final int ANY_BUCKET = -1;

  private final long horizonMillis;
  private final long[] sums = new long[BUCKETS];
  private int firstBucket = ANY_BUCKET;

  BanDigest(List<Ban> bans, long horizonMillis) {
    this.horizonMillis = horizonMillis;
    for (Ban ban : bans) {
      if (ban.untilMillis() > horizonMillis) {
        // The subject is a keyed hash already; an odd factor keeps all of its bits.
        long version = (ban.stampMillis() * 31 + ban.untilMillis()) * 2 + (ban.lifted() ? 1 : 0);
        sums[bucket(ban)] += (ban.subject().key() ^ ban.subject().scope()) * (2 * version + 1);
      }
    }
  }

  static BanDigest decode(byte[] bytes) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    BanDigest digest = new BanDigest(List.of(), buffer.getLong());
    buffer.asLongBuffer().get(digest.sums);
    buffer.position(Long.BYTES * (BUCKETS + 1));
    digest.firstBucket = buffer.hasRemaining() ? buffer.getInt() : ANY_BUCKET;
    return digest;
  }

  byte[] encode() {
    ByteBuffer buffer = ByteBuffer.allocate(Long.BYTES * (BUCKETS + 1)).putLong(horizonMillis);
    buffer.asLongBuffer().put(sums);
    return buffer.array();
  }

  /** Asks only for the buckets from this one on. Release 0.1.0 ignores that, and sends them all. */
  byte[] encodeFrom(int bucket) {
    byte[] whole = encode();
    return ByteBuffer.allocate(whole.length + Integer.BYTES).put(whole).putInt(bucket).array();
  }

  boolean matches(List<Ban> bans) {
    return Arrays.equals(sums, new BanDigest(bans, horizonMillis).sums);
  }

  /** The first bucket that an answer did not reach; {@link #BUCKETS} if none is left. */
  static int bucketAfter(List<Ban> answer) {
    return answer.stream().mapToInt(ban -> bucket(ban) + 1).max().orElse(BUCKETS);
  }

  /** About how much of a message a ban takes. */
  static int encodedBytes(Ban ban) {
    return ENCODED_BYTES + ban.label().length() + ban.reason().length();
  }

  /**
   * Those of the bans that this digest's node may not have, in whole buckets until they pass so
   * many bytes. Unless it named the first bucket, that is random, so that all get their turn.
   */
  List<Ban> perhapsMissing(List<Ban> bans, long maxBytes) {
    BanDigest theirs = new BanDigest(bans, horizonMillis);
    long[] bytes = new long[BUCKETS];
    bans.forEach(ban -> bytes[bucket(ban)] += encodedBytes(ban));
    BitSet chosen = new BitSet();
    boolean any = firstBucket == ANY_BUCKET;
    int first = any ? ThreadLocalRandom.current().nextInt(BUCKETS) : firstBucket;
    int buckets = any ? BUCKETS : BUCKETS - first;
    long left = maxBytes;
    for (int i = 0; i < buckets && left > 0; i++) {
      int bucket = (first + i) % BUCKETS;
      if (sums[bucket] != theirs.sums[bucket]) {
        chosen.set(bucket);
        left -= bytes[bucket];
      }
    }
    return bans.stream().filter(ban -> chosen.get(bucket(ban))).toList();
  }

  private static int bucket(Ban ban) {
    return (int) (ban.subject().key() & (BUCKETS - 1));
  }
}
