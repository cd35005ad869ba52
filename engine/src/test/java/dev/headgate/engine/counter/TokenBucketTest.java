package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.COUNTER;
import static dev.headgate.engine.counter.Rig.DAY;
import static dev.headgate.engine.counter.Rig.KEY;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenBucketTest {
  private final Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(ints = {1, 10, 200})
  void theBurstPassesAtOnceAndIdlingSavesUpNoMore(int burst) {
    Limit limit = Rig.bucket(60, MINUTE, burst, 0);
    assertThat(rig.passes(limit, 300)).isEqualTo(burst);
    rig.now += SECOND;
    assertThat(rig.passes(limit, 300)).isOne();
    rig.now += DAY;
    assertThat(rig.passes(limit, 300)).isEqualTo(burst);
  }

  @Test
  void frequentRequestsLoseNoFractionOfAToken() {
    Limit limit = Rig.bucket(7, MINUTE, 2, 0);
    rig.passes(limit, 2);
    int passed = 0;
    for (int second = 0; second < 3600; second++) {
      rig.now += SECOND;
      passed += rig.passes(limit, 1);
    }
    assertThat(passed).isEqualTo(7 * 60);
  }

  @Test
  void theExcessWaitsInTurnUpToTheMaximumDelay() {
    Limit limit = Rig.bucket(1, SECOND, 2, 3 * SECOND);
    assertThat(Stream.generate(() -> rig.take(limit)).limit(5).toList())
        .noneMatch(Charge::over)
        .extracting(Charge::waitMicros)
        .containsExactly(0L, 0L, SECOND, 2 * SECOND, 3 * SECOND);

    Charge refused = rig.take(limit);
    assertThat(refused.over()).isTrue();
    rig.now += refused.waitMicros();
    Charge retried = rig.take(limit);
    assertThat(retried.over()).isFalse();
    assertThat(retried.waitMicros()).isEqualTo(3 * SECOND);
  }

  @Test
  void aRefusedSetTakesNoPlaceInTheQueue() {
    Limit limit = Rig.bucket(1, SECOND, 1, MINUTE);
    rig.take(limit);
    assertThat(
            rig.apply(
                new Charge(COUNTER, KEY, limit, 1, Mode.TAKE),
                new Charge(COUNTER + 1, KEY, limit, 2, Mode.TAKE)))
        .isFalse();
    assertThat(rig.take(limit).waitMicros()).isEqualTo(SECOND);
  }

  @Test
  void anEditedBurstOrRateAppliesToWhatIsOwed() {
    rig.passes(Rig.bucket(1, MINUTE, 5, 0), 5);
    assertThat(rig.passes(Rig.bucket(1, MINUTE, 8, 0), 9)).isEqualTo(3);
    assertThat(rig.take(Rig.bucket(1, MINUTE, 2, 0)).waitMicros()).isEqualTo(7 * MINUTE);
    assertThat(rig.take(Rig.bucket(60, MINUTE, 2, 0)).waitMicros()).isEqualTo(7 * SECOND);
  }
}
