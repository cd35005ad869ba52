package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.DAY;
import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EvictionTest {
  private static final int CAP = 500;
  private static final Limit SLOTS = Rig.limit(Algorithm.CONCURRENCY, 1, 0);
  private final Rig rig = new Rig(new CounterStore(CAP));

  @ParameterizedTest
  @EnumSource(names = "CONCURRENCY", mode = EnumSource.Mode.EXCLUDE)
  void aFloodOfNewKeysFreesNoSpentOneAndIsItselfServed(Algorithm algorithm) {
    Limit limit = Rig.limit(algorithm, 5, HOUR);
    for (int key = 0; key < 50; key++) {
      rig.passes(key, limit, 5 + key % 2);
    }

    assertThat(flood(limit, 40 * CAP)).isEqualTo(40 * CAP);

    assertThat(rig.store.size()).isEqualTo(CAP);
    assertThat(rig.store.evictions()).isEqualTo(39 * CAP + 50);
    assertThat(IntStream.range(0, 50).map(key -> rig.passes(key, limit, 1)).sum()).isZero();
  }

  @Test
  void aNewcomerIsStillLimitedDuringAFlood() {
    Limit limit = Rig.limit(Algorithm.SLIDING_WINDOW, 5, HOUR);
    flood(limit, 2 * CAP);
    int passed = 0;
    for (int i = 0; i < 2_000; i++) {
      rig.passes(-1 - i, limit, 1);
      passed += i % 20 == 0 ? rig.passes(limit, 1) : 0;
    }
    assertThat(passed).isEqualTo(5);
  }

  @Test
  void expiredKeysMakeRoomWithoutLoss() {
    flood(Rig.limit(Algorithm.FIXED_WINDOW, 5, SECOND), CAP);
    rig.now += SECOND;
    flood(Rig.limit(Algorithm.SLIDING_WINDOW, 5, HOUR), CAP / 2);
    assertThat(rig.store.evictions()).isZero();
  }

  @Test
  void slotsInUseOutlastTimeAndFloodsSoAStoreFullOfThemRefuses() {
    assertThat(flood(SLOTS, CAP + 10)).isEqualTo(CAP);
    rig.now += 400 * DAY;
    rig.sweep();
    assertThat(rig.passes(SLOTS, 1)).isZero();
    rig.charge(1_000, SLOTS, 1, Mode.REFUND);
    assertThat(rig.passes(SLOTS, 2)).isOne();
  }

  /** How many of so many new keys pass. */
  private int flood(Limit limit, int keys) {
    return IntStream.range(0, keys).map(i -> rig.passes(1_000L + i, limit, 1)).sum();
  }

  @Test
  void aStoreFullOfRefusedKeysServesAFloodAndKeepsNearlyAllOfThem() {
    Limit limit = Rig.limit(Algorithm.FIXED_WINDOW, 1, HOUR);
    IntStream.range(0, CAP).forEach(key -> rig.passes(key, limit, 2));

    assertThat(flood(limit, 20 * CAP)).isEqualTo(20 * CAP);

    assertThat(IntStream.range(0, CAP).map(key -> rig.passes(key, limit, 1)).sum())
        .isLessThan(CAP / 5);
  }
}
