package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Partitions;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LocalFallbackTest {
  private static final long MINUTE_MICROS = 60_000_000;
  private static final Limit TEN_A_MINUTE =
      new Limit(Algorithm.SLIDING_WINDOW, 10, MINUTE_MICROS, 10, 0, Limit.Alignment.FIRST_REQUEST);

  private long nowMicros;
  private final LocalFallback fallback = new LocalFallback(new CounterStore(100), () -> nowMicros);

  @Test
  void enforcesItsShareRoundedUpAndOwesWhatPassed() {
    assertThat(passing(10)).isEqualTo(4);
    assertThat(fallback.takeDebts(Routes.unknown(0), 10)).as("while there is no owner").isEmpty();
    assertThat(payments()).containsExactly(4L);
    assertThat(payments()).isEmpty();
    assertThat(passing(10)).as("in the next fault").isZero();
  }

  @Test
  void owesNothingThatWasRefundedOrHasLeftTheWindow() {
    passing(3);
    nowMicros += MINUTE_MICROS;
    passing(2);
    fallback.charge(List.of(charge(Mode.REFUND)), 3);
    assertThat(payments()).containsExactly(1L);
  }

  @Test
  void aResetEndsTheCountAndTheDebt() {
    passing(4);
    fallback.forget(charge(Mode.RESET));
    assertThat(payments()).isEmpty();
    assertThat(passing(10)).isEqualTo(4);
  }

  private long passing(int requests) {
    return IntStream.range(0, requests)
        .filter(i -> fallback.charge(List.of(charge(Mode.TAKE)), 3) == Outcome.PASSED)
        .count();
  }

  private List<Long> payments() {
    Route[] owners = new Route[Partitions.COUNT];
    Arrays.fill(owners, Route.to(new Member("id", "limiter", Set.of(), 1), 1, null));
    return fallback.takeDebts(Routes.unknown(0).next(owners, List.of(), 1, 0), 10).stream()
        .map(Charge::cost)
        .toList();
  }

  private static Charge charge(Mode mode) {
    return new Charge(1, 2, TEN_A_MINUTE, 1, mode);
  }
}
