package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.DAY;
import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What holds for every algorithm with a window as the clock moves, rightly or wrongly. */
@ParameterizedClass
@EnumSource(names = "CONCURRENCY", mode = EnumSource.Mode.EXCLUDE)
class PassingTimeTest {

  private final Rig rig = new Rig();
  private final Algorithm algorithm;
  private final Limit limit;

  PassingTimeTest(Algorithm algorithm) {
    this.algorithm = algorithm;
    limit = Rig.limit(algorithm, 5, MINUTE);
  }

  @Test
  void aKeyIsSweptWhenItsWindowEndsAndNoSooner() {
    rig.passes(limit, 5);
    rig.now += MINUTE - 1;
    rig.sweep();
    assertThat(rig.store.size()).isOne();
    rig.now++;
    rig.sweep();
    assertThat(rig.store.size()).isZero();
  }

  @Test
  void aLongerWindowKeepsWhatIsCounted() {
    Limit longer = Rig.limit(algorithm, 5, DAY);
    rig.passes(limit, 5);
    assertThat(rig.passes(longer, 1)).isZero();
    rig.now += HOUR;
    rig.sweep();
    assertThat(rig.passes(longer, 1)).isZero();
  }

  @Test
  void aShorterWindowFreesSooner() {
    rig.passes(limit, 5);
    rig.now += SECOND;
    assertThat(rig.passes(Rig.limit(algorithm, 5, SECOND), 9)).isEqualTo(5);
  }

  @Test
  void aTimelyRefundCountsAndALateOneGivesNothingToALaterWindow() {
    Charge late = rig.take(limit);
    rig.now += MINUTE;
    Charge timely = rig.take(limit);
    rig.passes(limit, 4);
    rig.now += SECOND;
    rig.apply(late.refund(MINUTE + SECOND));
    assertThat(rig.passes(limit, 1)).isZero();
    rig.apply(timely.refund(SECOND));
    assertThat(rig.passes(limit, 3)).isOne();
  }

  @Test
  void settingTheClockBackAndForthGrantsNothing() {
    rig.passes(limit, 5);
    for (long step : new long[] {1, SECOND, HOUR, 400 * DAY}) {
      rig.now -= step;
      assertThat(rig.passes(limit, 1)).isZero();
      rig.now += step;
      assertThat(rig.passes(limit, 1)).isZero();
    }
  }

  @Test
  void aJumpAndAStepBackNeitherFreeNorLockOut() {
    rig.passes(limit, 5);
    rig.now += 400 * DAY;
    assertThat(rig.passes(limit, 9)).isEqualTo(5);
    rig.now -= 400 * DAY;
    rig.sweep();
    assertThat(rig.take(limit).waitMicros()).isBetween(1L, MINUTE);
    for (int minute = 0; minute < 3; minute++) {
      rig.now += MINUTE;
      assertThat(rig.passes(limit, 9)).isEqualTo(5);
    }
  }

  @Test
  void theWaitSufficesAfterAStepBack() {
    for (long step : new long[] {SECOND / 2, 5 * SECOND, HOUR}) {
      rig.passes(limit, 9);
      rig.now -= step;
      rig.now += rig.take(limit).waitMicros();
      assertThat(rig.passes(limit, 1)).isOne();
    }
  }
}
