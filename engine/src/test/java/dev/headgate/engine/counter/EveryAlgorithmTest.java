package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.COUNTER;
import static dev.headgate.engine.counter.Rig.KEY;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What holds for all four algorithms while the clock stands still. */
@ParameterizedClass
@EnumSource(Algorithm.class)
class EveryAlgorithmTest {

  private final Rig rig = new Rig();
  private final Algorithm algorithm;

  EveryAlgorithmTest(Algorithm algorithm) {
    this.algorithm = algorithm;
  }

  private Limit limit(long events) {
    return Rig.limit(algorithm, events, MINUTE);
  }

  @Test
  void eachKeyAndCounterPassesExactlyTheLimit() {
    assertThat(rig.take(limit(5)).remaining()).isEqualTo(4);
    assertThat(rig.passes(limit(5), 9)).isEqualTo(4);
    assertThat(rig.passes(KEY + 1, limit(5), 9)).isEqualTo(5);
    assertThat(rig.apply(new Charge(COUNTER + 1, KEY, limit(5), 5, Mode.TAKE))).isTrue();
  }

  @Test
  void anEditedLimitAppliesToWhatIsCounted() {
    rig.passes(limit(100), 5);
    assertThat(rig.passes(limit(2), 3)).isZero();
    assertThat(rig.passes(limit(10), 9)).isEqualTo(5);
  }

  @Test
  void anotherAlgorithmStartsAfresh() {
    for (Algorithm other : Algorithm.values()) {
      if (other != algorithm) {
        rig.passes(Rig.limit(other, 3, MINUTE), 3);
      }
    }
    assertThat(rig.passes(limit(3), 5)).isEqualTo(3);
  }

  @Test
  void onlySomeModesSpendAndOnlySomeRefuse() {
    for (Mode mode : List.of(Mode.CHECK, Mode.PEEK)) {
      assertThat(rig.charge(limit(2), 1, mode).used()).isZero();
    }
    assertThat(rig.store.size()).isZero();
    assertThat(rig.charge(limit(2), 2, Mode.WATCH).used()).isEqualTo(2);
    for (Mode mode : List.of(Mode.TAKE, Mode.WATCH, Mode.CHECK, Mode.PEEK, Mode.FORCE)) {
      Charge charge = new Charge(COUNTER, KEY, limit(2), 1, mode);
      assertThat(rig.apply(charge)).isEqualTo(mode != Mode.TAKE && mode != Mode.CHECK);
      assertThat(charge.over()).isTrue();
      assertThat(charge.used()).isEqualTo(mode == Mode.FORCE ? 3 : 2);
      assertThat(charge.remaining()).isZero();
    }
    assertThat(rig.charge(limit(2), 0, Mode.RESET).remaining()).isEqualTo(2);
    assertThat(rig.passes(limit(2), 3)).isEqualTo(2);
  }

  @Test
  void costsRunFromNothingToMoreThanTheLimit() {
    assertThat(rig.charge(limit(5), 0, Mode.TAKE).over()).isFalse();
    assertThat(rig.charge(limit(5), 6, Mode.TAKE).over()).isTrue();
    assertThat(rig.charge(limit(5), Long.MAX_VALUE, Mode.TAKE).over()).isTrue();
    assertThat(rig.store.size()).isZero();
    assertThat(rig.charge(limit(5), 5, Mode.TAKE).over()).isFalse();
    assertThat(rig.charge(limit(5), 0, Mode.TAKE).over()).isFalse();
    assertThat(rig.charge(limit(5), Long.MAX_VALUE, Mode.FORCE).used()).isGreaterThan(5);
  }

  @Test
  void aRefundStopsAtZero() {
    rig.passes(limit(5), 3);
    assertThat(rig.charge(limit(5), 1, Mode.REFUND).used()).isEqualTo(2);
    assertThat(rig.charge(limit(5), 9, Mode.REFUND).used()).isZero();
    rig.charge(limit(5), 9, Mode.REFUND);
    assertThat(rig.store.size()).isZero();
    assertThat(rig.passes(limit(5), 9)).isEqualTo(5);
  }

  @Test
  void aRefusedSetChangesNothing() {
    rig.passes(limit(1), 1);
    long key = 100;
    for (Mode mode : Mode.values()) {
      key++;
      rig.passes(key, limit(5), 2);
      Charge other = new Charge(COUNTER, key, limit(5), 1, mode);
      assertThat(rig.apply(other, new Charge(COUNTER, KEY, limit(1), 1, Mode.TAKE))).isFalse();
      assertThat(other.used()).isEqualTo(2);
      assertThat(rig.passes(key, limit(5), 9)).isEqualTo(3);
    }
  }

  @Test
  void threadsThatNameKeysInOppositeOrdersPassExactlyTheLimit() throws Exception {
    List<Callable<Integer>> clients = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      long first = i % 2;
      clients.add(
          () -> {
            int passed = 0;
            for (int request = 0; request < 2000; request++) {
              Charge a = new Charge(COUNTER, first, limit(5000), 1, Mode.TAKE);
              Charge b = new Charge(COUNTER, 1 - first, limit(5000), 1, Mode.TAKE);
              passed += rig.store.apply(List.of(a, b), rig.now + request) ? 1 : 0;
            }
            return passed;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(clients.size());
    try {
      int passed = 0;
      for (Future<Integer> client : threads.invokeAll(clients, 60, TimeUnit.SECONDS)) {
        passed += client.get();
      }
      assertThat(passed).isEqualTo(5000);
    } finally {
      threads.shutdownNow();
    }
  }
}
