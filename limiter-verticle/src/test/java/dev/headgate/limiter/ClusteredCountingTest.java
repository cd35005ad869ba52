package dev.headgate.limiter;

import static dev.headgate.limiter.ClusterRig.metric;
import static dev.headgate.limiter.ClusterRig.perHour;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Placement;
import dev.headgate.engine.counter.Sync;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ClusteredCountingTest {
  private static final Placement COMMON = new Placement(Sync.EXACT, 1, true, false);
  private static final Placement SHARED = new Placement(Sync.SHARED, 4, false, false);
  private static final ClusterRig rig = new ClusterRig();
  private static EmbeddedNode here;
  private static EmbeddedNode there;

  @BeforeAll
  static void start() {
    here = rig.add(Duration.ZERO);
    there = rig.add(Duration.ofMinutes(20));
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @Test
  void parallelChargesOnTwoNodesPassExactlyTheLimit() {
    long key = rig.keyOf(there);

    List<CompletableFuture<Outcome>> outcomes =
        IntStream.range(0, 4_000)
            .mapToObj(i -> rig.send(i % 2 == 0 ? here : there, take(key, 3_000)))
            .toList();
    assertThat(
            outcomes.stream().map(CompletableFuture::join).filter(Outcome.PASSED::equals).count())
        .isEqualTo(3_000);
  }

  @Test
  void theChargesOfOneTurnOfALoopShareTheirMessages() {
    long key = rig.keyOf(there);
    long batches = metric(here, "limiter_batches_total");
    List<CompletableFuture<Outcome>> outcomes =
        rig.whileBlocked(
            here,
            () ->
                IntStream.range(0, 2_000).mapToObj(i -> rig.send(here, take(key, 3_000))).toList());

    assertThat(outcomes).map(CompletableFuture::join).containsOnly(Outcome.PASSED);
    assertThat(metric(here, "limiter_batches_total") - batches).as("256 to a message").isEqualTo(8);
  }

  @Test
  void aNodeWhoseEventLoopsAreAllBusyStillAnswersAnother() {
    Charge charge = take(rig.keyOf(there), 1);
    assertThat(rig.whileBlocked(there, () -> rig.charge(here, charge))).isEqualTo(Outcome.PASSED);
  }

  @Test
  void aSetCostsOneMessageForEachOtherOwnerAndNoneForThisOne() {
    long batches = metric(here, "limiter_batches_total");
    assertThat(rig.charge(here, take(rig.keyOf(here), 1), take(rig.keyOf(here), 1)))
        .isEqualTo(Outcome.PASSED);
    assertThat(metric(here, "limiter_batches_total")).isEqualTo(batches);
    assertThat(
            rig.charge(
                here,
                take(rig.keyOf(there), 1),
                take(rig.keyOf(here), 1),
                take(rig.keyOf(there), 1)))
        .isEqualTo(Outcome.PASSED);
    assertThat(metric(here, "limiter_batches_total")).isEqualTo(batches + 1);
  }

  @Test
  void aRefusalByOneOwnerSpendsNothingAtAnother() {
    Charge own = take(rig.keyOf(there), 10);
    Charge common = take(rig.keyOf(here), 1).placed(COMMON);
    rig.charge(here, common.again(1, Mode.TAKE));

    assertThat(rig.charge(here, common, own)).isEqualTo(Outcome.REFUSED);
    assertThat(common.over()).isTrue();
    assertThat(own.remaining()).isEqualTo(10);
    assertThat(rig.used(there, own)).isZero();
  }

  @Test
  void aRefusedClientHearsOfEveryLimitAndTouchesNoCommonOne() {
    Charge own = take(rig.keyOf(here), 1);
    Charge common = take(rig.keyOf(there), 5).placed(COMMON);
    rig.charge(here, own.again(1, Mode.TAKE), common.again(3, Mode.TAKE));

    assertThat(rig.charge(here, common, own)).isEqualTo(Outcome.REFUSED);
    assertThat(common.remaining()).isEqualTo(2);
    assertThat(rig.used(there, common)).isEqualTo(3);
  }

  @Test
  void aFloodIsRefusedFromMemoryUntilTheLimitChanges() {
    long key = rig.keyOf(there);
    rig.charge(here, take(key, 1));
    long calls = metric(here, "limiter_calls_total");
    long start = System.nanoTime();
    for (int i = 0; i < 200; i++) {
      Charge again = take(key, 1);
      assertThat(rig.charge(here, again)).isEqualTo(Outcome.REFUSED);
      assertThat(again.waitMicros()).isBetween(ClusterRig.HOUR_MICROS / 2, ClusterRig.HOUR_MICROS);
    }
    long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
    assertThat(metric(here, "limiter_calls_total") - calls).isBetween(1L, 1 + seconds);
    assertThat(rig.charge(here, take(key, 2))).isEqualTo(Outcome.PASSED);
  }

  @Test
  void aSharedCountIsHandedInOnceAStep() {
    long key = rig.keyOf(there);
    long calls = metric(here, "limiter_calls_total");
    for (int i = 1; i <= 100; i++) {
      Charge charge = take(key, 100).placed(SHARED);
      assertThat(rig.charge(here, charge)).isEqualTo(Outcome.PASSED);
      assertThat(charge.remaining()).isEqualTo(100 - i);
    }
    assertThat(rig.charge(here, take(key, 100).placed(SHARED))).isEqualTo(Outcome.REFUSED);
    assertThat(rig.used(there, take(key, 100))).isEqualTo(100);
    assertThat(metric(here, "limiter_calls_total") - calls).isLessThan(15);
  }

  @Test
  void aSharedCountSpendsNothingInARefusedSet() {
    Charge shared = take(rig.keyOf(there), 100).placed(SHARED);
    Charge strict = take(rig.keyOf(here), 1);
    assertThat(rig.charge(here, shared, strict)).isEqualTo(Outcome.PASSED);
    assertThat(rig.charge(here, shared, strict)).isEqualTo(Outcome.REFUSED);
    assertThat(rig.used(here, shared)).isEqualTo(1);
  }

  @Test
  void aLocalCountIsEachNodesOwn() {
    Charge local = take(7, 1).placed(new Placement(Sync.LOCAL, 1, false, false));
    assertThat(List.of(rig.charge(here, local), rig.charge(there, local), rig.charge(here, local)))
        .containsExactly(Outcome.PASSED, Outcome.PASSED, Outcome.REFUSED);
  }

  @Test
  void aSlotIsFreedOnlyByItsHolder() {
    Charge slot = slot(rig.keyOf(there));
    assertThat(rig.charge(here, slot)).isEqualTo(Outcome.PASSED);
    rig.charge(there, slot.refund(0));
    assertThat(rig.charge(there, slot)).isEqualTo(Outcome.REFUSED);
    rig.charge(here, slot.refund(0));
    assertThat(rig.charge(there, slot)).isEqualTo(Outcome.PASSED);
  }

  @Test
  void countsAndSlotsFollowTheirPartitionsWhateverTheClocksSay() {
    List<Charge> spent = IntStream.range(0, 50).mapToObj(key -> take(1_000 + key, 1)).toList();
    List<Charge> held = IntStream.range(0, 50).mapToObj(key -> slot(1_000 + key)).toList();
    long start = System.nanoTime();
    Stream.concat(spent.stream(), held.stream()).forEach(charge -> rig.charge(here, charge));

    EmbeddedNode third = rig.add(Duration.ofMinutes(40));
    assertStillCounted(third, spent, held, start);
    rig.stop(third);
    assertStillCounted(there, spent, held, start);
  }

  private static void assertStillCounted(
      EmbeddedNode node, List<Charge> spent, List<Charge> held, long sinceNanos) {
    for (Charge charge : spent) {
      assertThat(rig.charge(node, charge)).isEqualTo(Outcome.REFUSED);
      assertThat(charge.waitMicros())
          .isGreaterThan(ClusterRig.HOUR_MICROS - (System.nanoTime() - sinceNanos) / 1_000);
    }
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> held.stream().allMatch(slot -> rig.used(node, slot) == 1));
  }

  private static Charge take(long key, long events) {
    return new Charge(1, key, perHour(events), 1, Mode.TAKE);
  }

  private static Charge slot(long key) {
    return new Charge(
        2,
        key,
        new Limit(Algorithm.CONCURRENCY, 1, 0, 1, 0, Limit.Alignment.FIRST_REQUEST),
        1,
        Mode.TAKE);
  }
}
