package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One of three rules nodes, with a real store as the owner that it loses. */
class LocalFallbackTest {
  private static final long SECOND_MICROS = 1_000_000;
  private static final long MINUTE_MICROS = 60 * SECOND_MICROS;

  private long nowMicros = MINUTE_MICROS;
  private Limit limit = perMinute(Algorithm.SLIDING_WINDOW);
  private boolean standsBy;
  private final CounterStore owner = new CounterStore(100);
  private final SpentKeys spent = new SpentKeys();
  private final LocalFallback fallback =
      new LocalFallback(
          new CounterStore(100),
          spent,
          look -> owner.apply(standsBy ? List.of(look) : List.of(), nowMicros),
          () -> nowMicros,
          () -> {});

  @Test
  void aKeyThatIsNewHereGetsAnEvenShareRoundedUpAndOwesWhatPassed() {
    assertThat(passing(100)).isEqualTo(34);
    assertThat(fallback.takePayments(Routes.unknown(0), 10))
        .as("while there is no owner")
        .isEmpty();
    assertThat(pay()).extracting(Charge::cost).containsExactly(34L);
    assertThat(pay()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(value = Algorithm.class, names = "CONCURRENCY", mode = EnumSource.Mode.EXCLUDE)
  void itSharesOutWhatWasLastKnownToBeLeft(Algorithm algorithm) {
    limit = perMinute(algorithm);
    chargeElsewhere(69);
    chargeHere();
    assertThat(passing(100)).isEqualTo(10);
  }

  @Test
  void aStandbyKnowsWhatIsLeftOfAKeyThatNeverCameItsWay() {
    standsBy = true;
    chargeElsewhere(94);
    assertThat(passing(100)).isEqualTo(2);
  }

  @Test
  void anOwnerThatComesAndGoesNeverGrantsMoreThanTheLimit() {
    long passed = 0;
    for (int fault = 0; fault < 30; fault++) {
      passed += passing(100);
      pay();
    }
    assertThat(passed).isEqualTo(100);
  }

  @ParameterizedTest
  @EnumSource(value = Algorithm.class, names = "CONCURRENCY", mode = EnumSource.Mode.EXCLUDE)
  void aClientThatStaysHereKeepsItsWholeLimit(Algorithm algorithm) {
    limit = perMinute(algorithm);
    for (int i = 0; i < 200; i++) {
      nowMicros += MINUTE_MICROS / 71;
      chargeHere();
    }
    Routes lost = routes(Route.FAILED);
    for (int i = 0; i < 200; i++) {
      nowMicros += MINUTE_MICROS / 71;
      assertThat(fallback.charge(List.of(charge(Mode.TAKE)), lost)).isEqualTo(Outcome.PASSED);
    }
    nowMicros += MINUTE_MICROS;
    assertThat(passing(200, lost)).isEqualTo(100);
  }

  @ParameterizedTest
  @EnumSource(
      value = Algorithm.class,
      names = {"SLIDING_WINDOW", "FIXED_WINDOW"})
  void aClientThatIsSpreadOverTheNodesGetsLittleMoreThanAnEvenShare(Algorithm algorithm) {
    limit = perMinute(algorithm);
    for (int i = 0; i < 100; i++) {
      nowMicros += MINUTE_MICROS / 23;
      chargeElsewhere(2);
      chargeHere();
    }
    Routes lost = routes(Route.FAILED);
    nowMicros += MINUTE_MICROS;
    assertThat(passing(100, lost)).isBetween(34L, 40L);
  }

  @Test
  void aSpentKeyIsRefusedUntilItsRetryTime() {
    Charge over = charge(Mode.PEEK);
    over.answer(true, 100, 0, 20 * SECOND_MICROS, 20 * SECOND_MICROS);
    spent.add(over, nowMicros);
    nowMicros += 19 * SECOND_MICROS;

    Charge charge = charge(Mode.TAKE);
    assertThat(fallback.charge(List.of(charge), routes(Route.FAILED))).isEqualTo(Outcome.REFUSED);
    assertThat(charge.waitMicros()).isEqualTo(SECOND_MICROS);
    nowMicros += SECOND_MICROS;
    assertThat(passing(1)).isEqualTo(1);
  }

  @Test
  void owesNothingThatWasRefundedOrHasLeftTheWindow() {
    passing(3);
    nowMicros += MINUTE_MICROS;
    passing(2);
    fallback.charge(List.of(charge(Mode.REFUND)), routes(Route.FAILED));
    assertThat(pay()).extracting(Charge::cost).containsExactly(1L);
  }

  @Test
  void whatAnEarlierFaultLeftBehindShrinksNoLaterDebt() {
    chargeHere();
    fallback.charge(List.of(charge(Mode.REFUND)), routes(Route.FAILED));
    passing(3);
    pay();
    nowMicros += MINUTE_MICROS * 9 / 10;
    passing(20);
    assertThat(pay()).extracting(Charge::cost).containsExactly(20L);
  }

  @Test
  void aDebtShrinksAsItsWindowPasses() {
    passing(20);
    nowMicros += MINUTE_MICROS / 4;
    assertThat(pay()).extracting(Charge::cost).containsExactly(15L);
  }

  @Test
  void aRefundOfWhatTheOwnerCountedReachesItAfterwards() {
    chargeHere();
    fallback.charge(List.of(charge(Mode.REFUND)), routes(Route.FAILED));
    nowMicros += SECOND_MICROS;
    assertThat(pay())
        .extracting(Charge::mode, Charge::used)
        .containsExactly(tuple(Mode.REFUND, 0L));
  }

  @Test
  void aRefundOfMoreThanThereIsCancelsNoLaterDebt() {
    fallback.charge(List.of(charge(Mode.REFUND).again(1_000, Mode.REFUND)), routes(Route.FAILED));
    passing(2);
    assertThat(pay()).extracting(Charge::cost).containsExactly(2L);
  }

  @Test
  void slotsThatWereLastKnownToBeHeldStayTakenForTheirLease() {
    limit = new Limit(Algorithm.CONCURRENCY, 3, 0, 3, 0, Limit.Alignment.FIRST_REQUEST);
    chargeElsewhere(2);
    chargeHere();
    assertThat(passing(3)).isZero();
    nowMicros += 6 * SECOND_MICROS;
    assertThat(passing(3)).isEqualTo(1);
  }

  @Test
  void aResetEndsTheCountAndTheDebt() {
    chargeElsewhere(50);
    chargeHere();
    passing(4);
    fallback.forget(charge(Mode.RESET));
    assertThat(pay()).isEmpty();
    assertThat(passing(100)).isEqualTo(34);
  }

  private long passing(int requests) {
    return passing(requests, routes(Route.FAILED));
  }

  private long passing(int requests, Routes routes) {
    return IntStream.range(0, requests)
        .filter(i -> fallback.charge(List.of(charge(Mode.TAKE)), routes) == Outcome.PASSED)
        .count();
  }

  private void chargeHere() {
    List<Charge> charges = List.of(charge(Mode.TAKE));
    fallback.answered(charges, owner.applyIfOpen(charges, nowMicros));
  }

  private void chargeElsewhere(long cost) {
    owner.apply(List.of(charge(Mode.TAKE).again(cost, Mode.TAKE)), nowMicros);
  }

  private List<Charge> pay() {
    Route route = Route.to(new Member("id", "limiter", Set.of(), 1), 1, null);
    List<LocalFallback.Payment> payments = fallback.takePayments(routes(route), 10);
    payments.forEach(
        one -> fallback.paid(one, owner.applyIfOpen(List.of(one.charge()), nowMicros)));
    return payments.stream().map(LocalFallback.Payment::charge).toList();
  }

  private Routes routes(Route route) {
    Route[] owners = new Route[Partitions.COUNT];
    Arrays.fill(owners, route);
    return Routes.unknown(nowMicros).next(owners, List.of(), 3, nowMicros);
  }

  private Charge charge(Mode mode) {
    return new Charge(1, 2, limit, 1, mode);
  }

  private static Limit perMinute(Algorithm algorithm) {
    return new Limit(algorithm, 100, MINUTE_MICROS, 100, 0, Limit.Alignment.FIRST_REQUEST);
  }
}
