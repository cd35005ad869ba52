package dev.headgate.limiter.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.counting.wire.CountId;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Limit;
import java.util.List;
import org.junit.jupiter.api.Test;

class SlotLeasesTest {
  private static final Limit THREE_AT_ONCE =
      new Limit(Algorithm.CONCURRENCY, 3, 0, 3, 0, Limit.Alignment.FIRST_REQUEST);
  private static final CountId ID = new CountId(1, 2);

  private final SlotLeases leases = new SlotLeases(new CounterStore(100), () -> 0);

  @Test
  void theSlotsOfASilentHolderComeBackAndThoseOfALiveOneStay() {
    charge(1, 2, Mode.TAKE);
    charge(2, 1, Mode.TAKE);
    for (int second = 0; second < 7; second++) {
      assertThat(used()).isEqualTo(3);
      restate(2, 1, 1);
      leases.age(1_000);
    }
    assertThat(used()).isEqualTo(1);
  }

  @Test
  void aStatementCorrectsTheCountOnlyAsFarAsItIsSure() {
    charge(1, 2, Mode.TAKE);
    restate(1, 1, 3);
    assertThat(used()).isEqualTo(2);
    restate(1, 0, 1);
    assertThat(used()).isEqualTo(1);
    restate(1, 4, 4);
    assertThat(used()).isEqualTo(4);
    leases.restate(1, List.of());
    assertThat(used()).isZero();
  }

  @Test
  void aRefusedHolderHoldsNothingToFree() {
    charge(1, 3, Mode.TAKE);
    assertThat(charge(2, 1, Mode.TAKE).over()).isTrue();
    charge(2, 1, Mode.REFUND);
    assertThat(used()).isEqualTo(3);
  }

  private void restate(long holder, long atLeast, long atMost) {
    leases.restate(holder, List.of(new Holding(ID, THREE_AT_ONCE, atLeast, atMost)));
  }

  private long used() {
    return charge(0, 0, Mode.PEEK).used();
  }

  private Charge charge(long holder, long cost, Mode mode) {
    Charge charge = new Charge(ID.counter(), ID.key(), THREE_AT_ONCE, cost, mode);
    leases.charge(holder, List.of(charge));
    return charge;
  }
}
