package dev.headgate.rules.report;

import dev.headgate.cluster.events.Times;
import dev.headgate.engine.net.IpAddress;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Tells the clients that a rule has seldom met lately from those in a flood: a count-min sketch of
 * two rows in 64 kB. With 1,000 clients flooding, one rare client in 1,000 is taken for one of
 * them.
 */
final class RareClients {
  /** A client is rare until it has so many events, of which half are forgotten each period. */
  static final int EVENTS = 10;

  /** High enough that a client which goes on flooding never looks rare again. */
  private static final int CEILING = 4 * EVENTS;

  private static final long PERIOD_MICROS = Times.MINUTE;
  private static final int ROW_BITS = 15;
  private static final int ROW = 1 << ROW_BITS;

  private final byte[] counts = new byte[2 * ROW];
  private final long seed = ThreadLocalRandom.current().nextLong();
  private long periodEndMicros;

  /** Counts an event, too. */
  boolean isRare(IpAddress client, String ruleId, long nowMicros) {
    if (nowMicros >= periodEndMicros) {
      periodEndMicros = nowMicros + PERIOD_MICROS;
      for (int i = 0; i < counts.length; i++) {
        counts[i] = (byte) (counts[i] / 2);
      }
    }
    // One IPv6 host has a whole /64 to choose its addresses from.
    long hash = mix(mix(seed + ruleId.hashCode()) + (client.isV4() ? client.low() : client.high()));
    int first = (int) hash & (ROW - 1);
    int second = ROW + ((int) (hash >>> ROW_BITS) & (ROW - 1));
    int seen = Math.min(counts[first], counts[second]);
    if (seen == CEILING) {
      return false;
    }
    counts[first] = (byte) Math.max(counts[first], seen + 1);
    counts[second] = (byte) Math.max(counts[second], seen + 1);
    return seen < EVENTS;
  }

  static long mix(long value) {
    long spread = (value ^ (value >>> 32)) * 0x9e3779b97f4a7c15L;
    return spread ^ (spread >>> 29);
  }
}
