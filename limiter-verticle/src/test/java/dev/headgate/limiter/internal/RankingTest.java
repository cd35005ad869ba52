package dev.headgate.limiter.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Partitions;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class RankingTest {
  private static final KeyHasher HASHER = new KeyHasher(1, 2);

  /** Limiters of every release must agree on this order, or none would ever open a partition. */
  @Test
  void aPartitionGoesToTheLowestHashOfItsNumberAndALimitersId() {
    List<String> ids = List.of("c", "a", "e", "b", "d");
    Ranking ranking = new Ranking(HASHER).of(List.of("a", "z")).of(ids);

    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      String prefix = partition + "/";
      assertThat(ids.stream().sorted(Comparator.comparingLong(id -> HASHER.hash(prefix + id))))
          .startsWith(ranking.owner(partition), ranking.standby(partition));
      assertThat(ranking.partitionsOf(ranking.owner(partition))).contains(partition);
    }
  }
}
