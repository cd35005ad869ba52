package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.metrics.Metrics;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Partitions;
import dev.headgate.engine.policy.Global.Distribution;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A rules node, with the test as its one limiter. That speaks as release 0.1.0 does. */
class CountingClientTest {
  private static final Member SELF = new Member("self", "self", Set.of(RoleName.RULES), 1);
  private static final Member OWNER = new Member("owner", "owner", Set.of(RoleName.LIMITER), 1);
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final Limit TEN_A_DAY =
      new Limit(Algorithm.FIXED_WINDOW, 10, 86_400_000_000L, 10, 0, Limit.Alignment.FIRST_REQUEST);

  private final FakeLoop loop = new FakeLoop();
  private final Metrics metrics = new Metrics();
  private final CounterStore ownersCounts = new CounterStore(100_000);
  private final List<Outcome> outcomes = new ArrayList<>();
  private final CountingClient client =
      new CountingClient(
          SELF,
          loop,
          loop,
          new CounterStore(100),
          null,
          () ->
              new Distribution(
                  true, OnLimiterFailure.LOCAL, Duration.ofMillis(250), SECOND, SECOND, null),
          metrics);

  @BeforeEach
  void meetTheOwner() {
    client.start();
    client.membersAre(List.of(OWNER, SELF));
    answerProbes();
    assertThat(client.ready().succeeded()).isTrue();
  }

  @Test
  void aSilentOwnerIsGivenUpAtTheTimeoutAndThenNobodyWaits() {
    charge(take(1));
    loop.run(235);
    assertThat(outcomes).isEmpty();
    loop.run(15);
    assertThat(outcomes).containsExactly(Outcome.PASSED);
    assertThat(client.isDegraded()).isTrue();

    charge(take(1));
    assertThat(outcomes).hasSize(2);
  }

  @Test
  void anOwnerThatAnswersProbesIsWaitedFor() {
    charge(take(1));
    runWhileProbesAreAnswered(900);
    assertThat(outcomes).isEmpty();

    answerCharges();
    assertThat(outcomes).containsExactly(Outcome.PASSED);
    assertThat(fallbacks()).isZero();
  }

  @Test
  void aBatchThatWasLostIsGivenUpThoughItsOwnerLives() {
    charge(take(1));
    runWhileProbesAreAnswered(1_020);
    assertThat(outcomes).containsExactly(Outcome.PASSED);
    assertThat(client.isDegraded()).isFalse();
  }

  @Test
  void aPauseOfThisNodeIsNotBlamedOnTheOwner() {
    charge(take(1));
    loop.run(100);
    loop.standStill(2_000);
    loop.run(50);
    answerCharges();
    assertThat(outcomes).containsExactly(Outcome.PASSED);
    assertThat(fallbacks()).isZero();
  }

  @Test
  void oneStuckChargeLeavesRoomForAnyNumberThatFinish() {
    charge(take(1));
    loop.run(0);
    assertThat(loop.take(Addresses.CHARGES)).hasSize(1);

    for (int key = 2; key < ChargeTimeouts.MAX_WAITING + 10; key++) {
      charge(take(key));
      answerCharges();
    }
    assertThat(fallbacks()).isZero();
  }

  @Test
  void noMoreThanTheBoundWait() {
    IntStream.range(0, ChargeTimeouts.MAX_WAITING + 3).forEach(key -> charge(take(key)));
    assertThat(fallbacks()).isEqualTo(3);
  }

  @Test
  void aChargeThatTimedOutAndWasAppliedAfterAllCountsOnce() {
    charge(take(1));
    loop.run(300);
    answerCharges();
    runWhileProbesAreAnswered(500);
    answerCharges();
    assertThat(usedAtTheOwner(1)).isEqualTo(1);
  }

  @Test
  void aPaymentThatTimesOutIsOwedAgainAndNotSpentAgain() {
    IntStream.range(0, 4).forEach(i -> charge(take(1)));
    loop.run(300);
    loop.take(Addresses.CHARGES);
    answerProbes();
    loop.run(15_000);
    assertThat(loop.take(Addresses.CHARGES)).as("a payment, which is lost too").isNotEmpty();

    IntStream.range(0, 10).forEach(i -> charge(take(1)));
    assertThat(Collections.frequency(outcomes, Outcome.PASSED)).isEqualTo(10);
    runWhileProbesAreAnswered(300);
    answerCharges();
    assertThat(usedAtTheOwner(1)).isEqualTo(10);
  }

  @Test
  void aSilentOwnerIsStillToldOfTheSlotsThatAreHeld() {
    Limit two = new Limit(Algorithm.CONCURRENCY, 2, 0, 2, 0, Limit.Alignment.FIRST_REQUEST);
    charge(new Charge(2, 1, two, 2, Mode.TAKE));
    answerCharges();
    charge(take(1));
    loop.run(2_500);

    assertThat(loop.sent)
        .isNotEmpty()
        .allSatisfy(
            statement ->
                assertThat(afterHeader(statement).holdings())
                    .containsExactly(new Holding(new CountId(2, 1), two, 2, 2)));
  }

  private static Charge take(long key) {
    return new Charge(1, key, TEN_A_DAY, 1, Mode.TAKE);
  }

  private void charge(Charge charge) {
    client.countersFor(loop).charge(List.of(charge), outcomes::add);
  }

  private double fallbacks() {
    return metrics.sum("headgate_limiter_failures_total");
  }

  private long usedAtTheOwner(long key) {
    Charge look = take(key).again(0, Mode.PEEK);
    ownersCounts.apply(List.of(look), loop.nowMicros());
    return look.used();
  }

  private void runWhileProbesAreAnswered(long millis) {
    for (long passed = 0; passed < millis; passed += 10) {
      loop.run(10);
      answerProbes();
    }
  }

  private void answerProbes() {
    BitSet all = new BitSet();
    all.set(0, Partitions.COUNT);
    loop.take(Addresses.STANDING)
        .forEach(probe -> probe.reply().tryComplete(new Standing(1, all).encode()));
  }

  private void answerCharges() {
    loop.run(0);
    for (FakeLoop.Request batch : loop.take(Addresses.CHARGES)) {
      WireWriter out = new WireWriter();
      for (WireReader in = afterHeader(batch.body()); in.hasMore(); ) {
        List<Charge> charges = in.charges();
        out.answers(ownersCounts.applyIfOpen(charges, loop.nowMicros()), charges);
      }
      batch.reply().tryComplete(out.toBuffer());
    }
  }

  private static WireReader afterHeader(Buffer message) {
    return new WireReader(message.getBuffer(2 * Long.BYTES + 1, message.length()));
  }
}
