package dev.headgate.limiter.internal;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Partitions;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rendezvous hashing: each partition ranks the limiters by a hash of the two. The first owns it and
 * the second stands by, so when an owner goes its partitions fall to those who hold their copies,
 * and no other partition moves.
 */
final class Ranking {
  /** Stands for a limiter where there are too few. */
  static final String NOBODY = "";

  private final String[] owners = new String[Partitions.COUNT];
  private final String[] standbys = new String[Partitions.COUNT];

  Ranking(Collection<String> limiterIds, KeyHasher hasher) {
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      String prefix = partition + "/";
      List<String> ranked =
          limiterIds.stream()
              .sorted(
                  Comparator.<String>comparingLong(id -> hasher.hash(prefix + id))
                      .thenComparing(Comparator.naturalOrder()))
              .toList();
      owners[partition] = ranked.isEmpty() ? NOBODY : ranked.get(0);
      standbys[partition] = ranked.size() < 2 ? NOBODY : ranked.get(1);
    }
  }

  IntStream partitionsOf(String limiterId) {
    return IntStream.range(0, Partitions.COUNT)
        .filter(partition -> owners[partition].equals(limiterId));
  }

  String owner(int partition) {
    return owners[partition];
  }

  String standby(int partition) {
    return standbys[partition];
  }
}
