package dev.headgate.cluster.internal.counting;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class SharesTest {
  private static final long SECOND_MICROS = 1_000_000;
  private static final Limit FORTY_A_MINUTE =
      new Limit(
          Algorithm.SLIDING_WINDOW, 40, 60 * SECOND_MICROS, 40, 0, Limit.Alignment.FIRST_REQUEST);

  private long nowMicros;
  private final Shares shares = new Shares(() -> nowMicros, () -> {});

  @Test
  void noMoreThanAStepPassesUntilTheOwnerHasConfirmedIt() {
    Share share = heardThatRemains(39);
    assertThat(passing(share, 30)).isEqualTo(10);
    Charge payment = share.takeUnsent();
    assertThat(passing(share, 30)).isZero();

    payment.answer(false, 37, 3, 0, 0);
    share.confirm(payment, nowMicros + 1, nowMicros + 2);
    assertThat(passing(share, 30)).isEqualTo(3);
  }

  @Test
  void anAnswerThatWasOvertakenGivesNothingBack() {
    Share share = heardThatRemains(0);
    share.hear(answered(20), nowMicros - 1, nowMicros + 1);
    assertThat(passing(share, 30)).isZero();
  }

  @Test
  void theIntervalsSayWhenToAskAndWhenToHandIn() {
    Share share = heardThatRemains(39);
    passing(share, 1);
    assertThat(share.isDue(SECOND_MICROS - 1, SECOND_MICROS)).isFalse();
    assertThat(share.isDue(SECOND_MICROS, SECOND_MICROS)).isTrue();

    nowMicros += 2 * SECOND_MICROS;
    assertThat(shares.sweep(Duration.ofSeconds(3), null)).isEmpty();
    assertThat(shares.sweep(Duration.ofSeconds(2), Duration.ofSeconds(1))).containsExactly(share);
  }

  @Test
  void anIdleShareLastsAWindowOrThePurgeAge() {
    Share share = heardThatRemains(39);
    nowMicros += 30 * SECOND_MICROS;
    shares.sweep(Duration.ZERO, null);
    assertThat(shares.of(take())).isSameAs(share);
    shares.sweep(Duration.ZERO, Duration.ofSeconds(30));
    assertThat(shares.of(take())).isNull();
    assertThat(passing(share, 1)).as("for a thread that still has it").isZero();
  }

  private Share heardThatRemains(long remaining) {
    shares.hear(answered(remaining), nowMicros);
    return requireNonNull(shares.of(take()));
  }

  private int passing(Share share, int requests) {
    int passed = 0;
    for (; passed < requests && share.reserve(take(), nowMicros); passed++) {
      share.settle(1, true, nowMicros);
    }
    return passed;
  }

  private static Charge answered(long remaining) {
    Charge charge = take();
    charge.answer(false, 40 - remaining, remaining, SECOND_MICROS, 0);
    return charge;
  }

  private static Charge take() {
    return new Charge(1, 2, FORTY_A_MINUTE, 1, Mode.TAKE)
        .placed(new Placement(Sync.SHARED, 4, false, false));
  }
}
