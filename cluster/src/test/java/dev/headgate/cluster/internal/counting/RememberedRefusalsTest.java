package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import java.util.List;
import org.junit.jupiter.api.Test;

class RememberedRefusalsTest {
  private static final Limit LIMIT =
      new Limit(Algorithm.TOKEN_BUCKET, 5, 60_000_000, 5, 0, Limit.Alignment.FIRST_REQUEST);

  private long nowMicros;
  private long resets;
  private final RememberedRefusals refusals = new RememberedRefusals(() -> nowMicros, () -> resets);

  @Test
  void aRefusalCountsDownToItsRetryTime() {
    remember(charge(2, Mode.TAKE), 400_000);
    nowMicros = 399_999;
    Charge again = charge(2, Mode.TAKE);
    assertThat(refusals.refuse(List.of(again))).isTrue();
    assertThat(again.waitMicros()).isEqualTo(1);
    nowMicros++;
    assertThat(isRefused()).isFalse();
  }

  @Test
  void itLastsASecondAtMost() {
    remember(charge(2, Mode.TAKE), 50_000_000);
    nowMicros = 999_999;
    assertThat(isRefused()).isTrue();
    nowMicros++;
    assertThat(isRefused()).isFalse();
  }

  @Test
  void itSaysNothingOfASmallerCostAndRefusesNoWatcher() {
    remember(charge(2, Mode.TAKE), 400_000);
    assertThat(refusals.refuse(List.of(charge(1, Mode.TAKE)))).isFalse();
    assertThat(refusals.refuse(List.of(charge(2, Mode.WATCH)))).isFalse();
  }

  @Test
  void aRefundOrAResetEndsIt() {
    remember(charge(2, Mode.TAKE), 400_000);
    refusals.refuse(List.of(charge(1, Mode.REFUND)));
    assertThat(isRefused()).isFalse();

    remember(charge(2, Mode.TAKE), 400_000);
    resets++;
    assertThat(isRefused()).isFalse();
  }

  @Test
  void permitsThatMayComeBackAreAlwaysAskedFor() {
    remember(charge(2, Mode.TAKE).placed(new Placement(Sync.EXACT, 1, false, true)), 400_000);
    assertThat(isRefused()).isFalse();
  }

  private void remember(Charge charge, long waitMicros) {
    charge.answer(true, 4, 1, waitMicros, waitMicros);
    refusals.remember(List.of(charge), resets);
  }

  private boolean isRefused() {
    return refusals.refuse(List.of(charge(2, Mode.TAKE)));
  }

  private static Charge charge(long cost, Mode mode) {
    return new Charge(1, 2, LIMIT, cost, mode);
  }
}
