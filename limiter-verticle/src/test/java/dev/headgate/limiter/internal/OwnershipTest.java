package dev.headgate.limiter.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.store.Changes;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.counter.Partitions;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Limiters without a bus: the test carries their reports, in any order, and loses some. */
class OwnershipTest {
  private static final KeyHasher HASHER = new KeyHasher(1, 2);
  private static final int KEYS = 64;
  private static final long HOUR_MICROS = 3_600_000_000L;
  private static final Limit LIMIT =
      new Limit(
          Algorithm.SLIDING_WINDOW, 10_000, HOUR_MICROS, 10_000, 0, Limit.Alignment.FIRST_REQUEST);

  private final List<Limiter> limiters = new ArrayList<>();
  private final List<Runnable> inTransit = new ArrayList<>();
  private final long[] passed = new long[KEYS];
  private long nowMicros = 1_000 * HOUR_MICROS;
  private int made;

  private final class Limiter {
    final Member member =
        new Member("id" + ++made, "limiter", Set.of(RoleName.LIMITER), Member.PROTOCOL);
    final CounterStore store = new CounterStore(1_000);
    final OwnedPartitions partitions = new OwnedPartitions(store, () -> {});
    final Ownership ownership =
        new Ownership(
            member.id(),
            store,
            new Changes(store, () -> nowMicros),
            partitions,
            HASHER,
            () -> nowMicros);
    final Set<Peer> awaited = new HashSet<>();

    void sees(List<Limiter> others) {
      ownership.limitersAre(others.stream().map(other -> other.member).toList());
    }

    boolean serves(int key) {
      return partitions.isOpen(Partitions.of(key));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void joinsAndStopsLoseNothingAndNeverMakeTwoOwners(int seed) {
    Random random = new Random(seed);
    start(2);
    for (int step = 0; step < 600; step++) {
      if (step == 50 || step == 60 || step == 300) {
        join();
      }
      if (step == 70 || step == 300) {
        limiters.get(step == 70 ? 0 : 1).ownership.leave();
      }
      report(limiters.get(random.nextInt(limiters.size())), limiters, random.nextInt(8));
      while (inTransit.size() > random.nextInt(4)) {
        inTransit.remove(random.nextInt(inTransit.size())).run();
      }
      chargeEveryKey(limiters);
    }
    settle(limiters);
    assertThat(counts()).isEqualTo(passed);
    assertThat(Arrays.stream(passed).min().orElseThrow())
        .as("keys were served meanwhile")
        .isGreaterThan(200);
  }

  @Test
  void aCrashLosesOnlyWhatCameAfterTheLastReport() {
    start(3);
    chargeEveryKey(limiters);
    settle(limiters);
    Limiter crashed = limiters.remove(0);
    chargeEveryKey(List.of(crashed));
    limiters.forEach(limiter -> limiter.sees(limiters));
    settle(limiters);
    assertThat(counts()).containsOnly(1);
  }

  @Test
  void anOwnerThatWakesServesNothingUntilItIsCaughtUp() {
    start(2);
    Limiter frozen = limiters.get(0);
    List<Limiter> rest = List.of(limiters.get(1));
    rest.get(0).sees(rest);
    chargeEveryKey(rest);

    frozen.partitions.startNewEpoch();
    settle(limiters);
    assertThat(frozen.partitions.standing().open().isEmpty()).isTrue();

    rest.get(0).sees(limiters);
    settle(limiters);
    assertThat(frozen.partitions.standing().open().isEmpty()).isFalse();
    assertThat(counts()).containsOnly(1);
  }

  @Test
  void aLimiterDropsWhatItNeitherOwnsNorStandsByFor() {
    start(1);
    chargeEveryKey(limiters);
    join();
    join();
    settle(limiters);
    nowMicros += 11_000_000;
    settle(limiters);
    assertThat(limiters.stream().mapToLong(limiter -> limiter.store.size()).sum())
        .isEqualTo(2 * KEYS);
    assertThat(counts()).containsOnly(1);
  }

  private void start(int count) {
    IntStream.range(0, count).forEach(each -> join());
    settle(limiters);
  }

  private void join() {
    limiters.add(new Limiter());
    limiters.forEach(limiter -> limiter.sees(limiters));
  }

  private void settle(List<Limiter> side) {
    for (int round = 0; round < 8; round++) {
      side.forEach(limiter -> report(limiter, side, 2));
      while (!inTransit.isEmpty()) {
        inTransit.remove(0).run();
      }
    }
  }

  /** With a fate of 0 the reports are lost, and with 1 their replies. */
  private void report(Limiter from, List<Limiter> reachable, int fate) {
    nowMicros += 1_000;
    from.ownership.tick();
    for (Peer peer : from.ownership.peers()) {
      if (from.awaited.add(peer)) {
        Report report = from.ownership.reportFor(peer);
        Buffer bytes = report.encode(nowMicros);
        inTransit.add(
            () -> {
              Optional<BitSet> reply =
                  reachable.stream()
                      .filter(to -> fate != 0 && to.member.equals(peer.member()))
                      .findFirst()
                      .flatMap(to -> to.ownership.receive(Report.decode(bytes, nowMicros)));
              inTransit.add(
                  () -> {
                    from.awaited.remove(peer);
                    reply
                        .filter(any -> fate != 1)
                        .ifPresentOrElse(
                            bits -> from.ownership.delivered(peer, report, bits),
                            () -> from.ownership.lost(peer, report));
                  });
            });
      }
    }
  }

  private void chargeEveryKey(List<Limiter> side) {
    for (int key = 0; key < KEYS; key++) {
      int owners = 0;
      for (Limiter limiter : side) {
        owners +=
            limiter.store.applyIfOpen(List.of(charge(key, Mode.TAKE)), nowMicros) == Outcome.PASSED
                ? 1
                : 0;
      }
      assertThat(owners).as("owners of key %d", key).isLessThan(2);
      passed[key] += owners;
    }
  }

  private long[] counts() {
    return IntStream.range(0, KEYS)
        .mapToLong(
            key -> {
              Charge look = charge(key, Mode.PEEK);
              limiters.stream()
                  .filter(limiter -> limiter.serves(key))
                  .findFirst()
                  .orElseThrow()
                  .store
                  .apply(List.of(look), nowMicros);
              return look.used();
            })
        .toArray();
  }

  private static Charge charge(int key, Mode mode) {
    return new Charge(1, key, LIMIT, 1, mode);
  }
}
