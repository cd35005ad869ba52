package dev.headgate.rules.report;

/**
 * How many distinct things were seen in the last one to two periods, by linear counting (Whang and
 * others): each sets one of m bits, and z bits left clear mean m ln(m / z) things. That is within
 * 1% up to 2 million. Threads race to set bits, and the rare loser is set again when next seen.
 */
final class ActiveSet {
  private static final int INDEX_BITS = 18;
  private static final int BITS = 1 << INDEX_BITS;

  private volatile long[] current = new long[BITS / Long.SIZE];
  private volatile long[] previous = new long[BITS / Long.SIZE];

  void add(long value) {
    int bit = (int) (RareClients.mix(RareClients.mix(value)) >>> (Long.SIZE - INDEX_BITS));
    long[] words = current;
    // Reading first keeps the cache line shared between the event loops.
    if ((words[bit / Long.SIZE] & (1L << bit)) == 0) {
      words[bit / Long.SIZE] |= 1L << bit;
    }
  }

  void startPeriod() {
    previous = current;
    current = new long[BITS / Long.SIZE];
  }

  long size() {
    long clear = BITS;
    for (int i = 0; i < BITS / Long.SIZE; i++) {
      clear -= Long.bitCount(current[i] | previous[i]);
    }
    return Math.round(BITS * Math.log((double) BITS / Math.max(1, clear)));
  }
}
