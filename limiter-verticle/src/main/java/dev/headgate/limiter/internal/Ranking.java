package dev.headgate.limiter.internal;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Partitions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Rendezvous hashing: each partition ranks the limiters by a hash of the two. The first owns it and
 * the second stands by, so when an owner goes its partitions fall to those who hold their copies,
 * and no other partition moves.
 */
final class Ranking {
  /** Stands for a limiter where there are too few. */
  static final String NOBODY = "";

  private static final int[] NONE = {};

  private final KeyHasher hasher;
  private final Map<String, long[]> hashes = new TreeMap<>();
  private final Map<String, int[]> byOwner = new HashMap<>();
  private final String[] owners = new String[Partitions.COUNT];
  private final String[] standbys = new String[Partitions.COUNT];

  /** A ranking of nobody. */
  Ranking(KeyHasher hasher) {
    this.hasher = hasher;
    Arrays.fill(owners, NOBODY);
    Arrays.fill(standbys, NOBODY);
  }

  /** The ranking of other limiters. Only those that are new to it are hashed. */
  Ranking of(Collection<String> limiterIds) {
    Ranking next = new Ranking(hasher);
    for (String id : limiterIds) {
      long[] known = hashes.get(id);
      next.hashes.put(id, known == null ? hashesOf(id) : known);
    }
    next.rank();
    return next;
  }

  /** In rising order. The caller must not change it. */
  int[] partitionsOf(String limiterId) {
    return byOwner.getOrDefault(limiterId, NONE);
  }

  String owner(int partition) {
    return owners[partition];
  }

  String standby(int partition) {
    return standbys[partition];
  }

  private long[] hashesOf(String id) {
    long[] all = new long[Partitions.COUNT];
    Arrays.setAll(all, partition -> hasher.hash(partition + "/" + id));
    return all;
  }

  /** The lowest hash wins, and of equal ones the lowest id, which comes first. */
  private void rank() {
    long[] first = new long[Partitions.COUNT];
    long[] second = new long[Partitions.COUNT];
    hashes.forEach(
        (id, all) -> {
          for (int at = 0; at < Partitions.COUNT; at++) {
            if (owners[at].isEmpty() || all[at] < first[at]) {
              standbys[at] = owners[at];
              second[at] = first[at];
              owners[at] = id;
              first[at] = all[at];
            } else if (standbys[at].isEmpty() || all[at] < second[at]) {
              standbys[at] = id;
              second[at] = all[at];
            }
          }
        });
    Map<String, BitSet> owned = new HashMap<>();
    for (int at = 0; at < Partitions.COUNT; at++) {
      owned.computeIfAbsent(owners[at], id -> new BitSet()).set(at);
    }
    owned.forEach((id, partitions) -> byOwner.put(id, partitions.stream().toArray()));
  }
}
