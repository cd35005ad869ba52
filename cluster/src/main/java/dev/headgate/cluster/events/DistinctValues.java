package dev.headgate.cluster.events;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.TreeSet;

/**
 * Counts distinct values by the k smallest of their hashes. Below k the count is exact; from there
 * it is (k - 1) / (the k-th smallest, as a share of all hashes), with a standard error of 1/√k, 3%.
 */
final class DistinctValues {
  private static final int K = 1024;
  private static final int ENTRY_BYTES = 64;

  private final TreeSet<Long> smallest = new TreeSet<>();
  private long threshold = Long.MAX_VALUE;

  void add(String value) {
    offer(hash(value));
  }

  long heapBytes() {
    return (long) smallest.size() * ENTRY_BYTES;
  }

  long count() {
    return smallest.size() < K
        ? smallest.size()
        : Math.round((K - 1) * 0x1p63 / (double) threshold);
  }

  void write(DataOutput out) throws IOException {
    out.writeShort(smallest.size());
    for (long hash : smallest) {
      out.writeLong(hash);
    }
  }

  void merge(DataInput in) throws IOException {
    int left = in.readShort();
    boolean mayFit = true;
    for (; left > 0 && mayFit; left--) {
      mayFit = offer(in.readLong());
    }
    in.skipBytes(left * Long.BYTES);
  }

  private boolean offer(long hash) {
    if (hash >= threshold) {
      return false;
    }
    if (smallest.add(hash) && smallest.size() >= K) {
      if (smallest.size() > K) {
        smallest.pollLast();
      }
      threshold = smallest.last();
    }
    return true;
  }

  /** FNV-1a, then SplitMix64's finish. It is stored, so it must never change. */
  private static long hash(String value) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < value.length(); i++) {
      hash = (hash ^ value.charAt(i)) * 0x100000001b3L;
    }
    hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
    hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
    return (hash ^ (hash >>> 31)) >>> 1;
  }
}
