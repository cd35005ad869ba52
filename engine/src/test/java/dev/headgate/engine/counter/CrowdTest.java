package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A store as a node makes it, with nearly as many sliding windows as its cap allows. */
class CrowdTest {
  private static final int CROWD = 200_000;
  private static final int NEWCOMERS = 500;

  private final Rig rig = new Rig(new CounterStore(CROWD + NEWCOMERS));

  @ParameterizedTest
  @CsvSource({
    "300, 60, 5, false",
    "300, 5, 5, false",
    "300, 5, 10, false",
    "300, 5, 15, false",
    "10, 60, 10, true"
  })
  void newcomersAt80PercentOfTheirLimitAreNeverRefused(
      long events, long minutes, int hits, boolean losesPrecision) {
    Limit crowds = Rig.limit(Algorithm.SLIDING_WINDOW, events, minutes * MINUTE);
    for (int hit = 0; hit < hits; hit++, rig.now += minutes * MINUTE / 16) {
      for (int key = 0; key < CROWD; key++) {
        rig.charge(key, crowds, 1, Mode.TAKE);
      }
    }

    Limit limit = Rig.limit(Algorithm.SLIDING_WINDOW, 30, 3 * SECOND);
    int refused = 0;
    for (int request = 0; request < 100; request++, rig.now += SECOND / 8) {
      for (int key = CROWD; key < CROWD + NEWCOMERS; key++) {
        refused += 1 - rig.passes(key, limit, 1);
      }
    }

    assertThat(refused).isZero();
    assertThat(rig.store.evictions()).isZero();
    assertThat(rig.store.precisionLosses() > 0).isEqualTo(losesPrecision);
  }
}
