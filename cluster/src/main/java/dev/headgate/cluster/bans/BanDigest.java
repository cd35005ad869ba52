package dev.headgate.cluster.bans;

import dev.headgate.engine.ban.Ban;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A summary by which two nodes find where their bans differ, without sending them: a checksum for
 * each of 256 buckets. It leaves out the bans that end before its horizon, so that clocks which
 * differ do not make the lists look different.
 */
final class BanDigest {
  private static final int BUCKETS = 256;
  private static final int ENCODED_BYTES = 240;

  private final long horizonMillis;
  private final long[] sums = new long[BUCKETS];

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
    return digest;
  }

  byte[] encode() {
    ByteBuffer buffer = ByteBuffer.allocate(Long.BYTES * (BUCKETS + 1)).putLong(horizonMillis);
    buffer.asLongBuffer().put(sums);
    return buffer.array();
  }

  /**
   * Those of the bans that this digest's node may not have, in whole buckets until they pass so
   * many bytes. The first bucket is random, so that all get their turn.
   */
  List<Ban> perhapsMissing(List<Ban> bans, long maxBytes) {
    BanDigest theirs = new BanDigest(bans, horizonMillis);
    long[] bytes = new long[BUCKETS];
    bans.forEach(
        ban -> bytes[bucket(ban)] += ENCODED_BYTES + ban.label().length() + ban.reason().length());
    BitSet chosen = new BitSet();
    int first = ThreadLocalRandom.current().nextInt(BUCKETS);
    long left = maxBytes;
    for (int i = 0; i < BUCKETS && left > 0; i++) {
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
