package dev.headgate.limiter.internal;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Partitions;
import java.util.Arrays;
import java.util.Set;

/**
 * Who owns each partition in one limiter's view, and how far that limiter has got in giving up the
 * ones that others own.
 */
final class Handovers {
  /** What was handed over is kept a while, in case the new owner fails before it has a standby. */
  private static final long KEEP_MICROS = 10_000_000;

  /** A partition goes through these in order, and starts again when its owner changes. */
  enum Stage {
    DUE,
    SENT,
    HANDED_OVER,
    /** This limiter stands by, and has a whole copy to which changes can be added. */
    FOLLOWED,
    DROPPED
  }

  private final String self;
  private final Stage[] stages = new Stage[Partitions.COUNT];
  private Set<String> ranked = Set.of();
  private Ranking ranking;
  private long rankedMicros;

  Handovers(String self, KeyHasher hasher) {
    this.self = self;
    this.ranking = new Ranking(hasher);
    Arrays.fill(stages, Stage.DUE);
  }

  Ranking ranking() {
    return ranking;
  }

  void rank(Set<String> serving, long nowMicros) {
    if (serving.equals(ranked)) {
      return;
    }
    Ranking before = ranking;
    ranked = serving;
    ranking = ranking.of(serving);
    rankedMicros = nowMicros;
    for (int partition = 0; partition < Partitions.COUNT; partition++) {
      if (!ranking.owner(partition).equals(before.owner(partition))) {
        startOver(partition);
      } else if (isDone(partition)
          && !ranking.standby(partition).equals(before.standby(partition))) {
        stages[partition] = Stage.HANDED_OVER;
      }
    }
  }

  Stage stage(int partition) {
    return stages[partition];
  }

  void reach(int partition, Stage stage) {
    stages[partition] = stage;
  }

  void startOver(int partition) {
    stages[partition] = Stage.DUE;
  }

  /** Whether the owner has all that this limiter had of the partition. */
  boolean isDone(int partition) {
    return stages[partition].compareTo(Stage.HANDED_OVER) >= 0;
  }

  boolean standsBy(int partition) {
    return ranking.standby(partition).equals(self) && isDone(partition);
  }

  boolean mayDrop(int partition, long nowMicros) {
    return stages[partition] == Stage.HANDED_OVER
        && !standsBy(partition)
        && nowMicros - rankedMicros > KEEP_MICROS;
  }
}
