package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sliding windows whose limit is edited while a crowd keeps the memory for logs short. */
class EditUnderPressureTest {
  private static final int CROWD = 8000;
  private static final int CLIENTS = 200;
  private static final Limit TIGHT = window(20, MINUTE);

  private final Rig rig = new Rig(new CounterStore(2 * CROWD, 80 * CROWD));

  @ParameterizedTest
  @ValueSource(longs = {MINUTE, HOUR})
  void oldRequestsLeaveSoALoweredLimitRefusesNoModestClient(long firstWindow) {
    request(-CLIENTS, 0, window(1000, firstWindow));
    for (int step = 0; step < 160; step++) {
      rig.now += 3 * SECOND;
      request(0, CROWD, TIGHT);
      if (step % 4 == 0) {
        request(-CLIENTS, 0, window(1000, MINUTE));
      }
    }

    assertThat(rig.store.precisionLosses()).isPositive();
    for (long key = -CLIENTS; key < 0; key++) {
      // Five a minute, for a minute and a quarter.
      assertThat(rig.charge(key, TIGHT, 1, Mode.PEEK).used()).isLessThanOrEqualTo(7);
      assertThat(rig.passes(key, TIGHT, 1)).isOne();
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {MINUTE, MINUTE + SECOND, HOUR})
  void noSpanOfAShortenedWindowPassesTwiceTheLimit(long firstWindow) {
    request(0, CROWD, window(20, firstWindow));
    List<Deque<Long>> passed = Stream.<Deque<Long>>generate(ArrayDeque::new).limit(CROWD).toList();
    int most = 0;
    for (int step = 0; step < 300; step++) {
      rig.now += SECOND;
      for (int key = 0; key < CROWD; key++) {
        if (rig.passes(key, TIGHT, 1) == 1) {
          Deque<Long> times = passed.get(key);
          times.removeIf(time -> rig.now - time >= MINUTE);
          times.add(rig.now);
          most = Math.max(most, times.size());
        }
      }
    }

    assertThat(rig.store.precisionLosses()).isPositive();
    assertThat(most).isBetween(20, 40);
  }

  private void request(long fromKey, long toKey, Limit limit) {
    for (long key = fromKey; key < toKey; key++) {
      rig.charge(key, limit, 1, Mode.TAKE);
    }
  }

  private static Limit window(long events, long micros) {
    return Rig.limit(Algorithm.SLIDING_WINDOW, events, micros);
  }
}
