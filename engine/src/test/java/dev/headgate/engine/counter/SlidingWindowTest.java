package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlidingWindowTest {
  private final Rig rig = new Rig();

  @Test
  void eachRequestCountsUntilItIsExactlyAWindowOld() {
    Limit limit = limit(2);
    rig.take(limit);
    rig.now += 20 * SECOND;
    assertThat(rig.take(limit).resetMicros()).isEqualTo(40 * SECOND);
    rig.now += 40 * SECOND - 1;
    assertThat(rig.take(limit).waitMicros()).isOne();
    rig.now++;
    assertThat(rig.passes(limit, 3)).isOne();
    assertThat(rig.take(limit).waitMicros()).isEqualTo(20 * SECOND);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 32, 33, 100, 5000})
  void theFirstWindowIsExactAtAnySize(int events) {
    int passed = 0;
    for (int i = 0; i < 2 * events; i++) {
      passed += rig.passes(limit(events), 1);
      rig.now += MINUTE / (2L * events);
    }
    assertThat(passed).isEqualTo(events);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 32, 33, 100, 1000})
  void underAFloodNoSpanHoldsMoreThanTheLimitAndLittleIsLost(int events) {
    List<Long> passed = new ArrayList<>();
    for (long end = rig.now + 10 * MINUTE; rig.now < end; rig.now += MINUTE / (3L * events)) {
      if (!rig.take(limit(events)).over()) {
        passed.add(rig.now);
      }
    }
    for (int i = events; i < passed.size(); i++) {
      assertThat(passed.get(i) - passed.get(i - events)).isGreaterThanOrEqualTo(MINUTE);
    }
    assertThat(passed).hasSizeGreaterThanOrEqualTo(events * 95 / 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 32, 100, 1000})
  void aClientPacedJustBelowItsLimitIsNeverRefused(int events) {
    long pace = 1 + MINUTE / (events <= 32 ? events : events * 95L / 100);
    for (int i = 0; i < 5 * events; i++, rig.now += pace) {
      assertThat(rig.take(limit(events)).over()).isFalse();
    }
  }

  @Test
  void aLoweredLimitWaitsForEnoughRequestsToLeave() {
    for (int i = 0; i < 5; i++, rig.now += SECOND) {
      rig.take(limit(100));
    }
    assertThat(rig.take(limit(2)).waitMicros()).isEqualTo(58 * SECOND);
  }

  private static Limit limit(long events) {
    return Rig.limit(Algorithm.SLIDING_WINDOW, events, MINUTE);
  }
}
