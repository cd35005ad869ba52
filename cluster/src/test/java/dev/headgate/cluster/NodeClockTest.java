package dev.headgate.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.internal.time.OffsetClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeClockTest {
  private static final long SECOND = 1_000_000;
  private static final long START = 1_800_000_000 * SECOND;

  private long elapsedMicros;
  private long setMicros;
  private long pauseMicros;
  private final NodeClock clock = new NodeClock(this::readWall, () -> elapsedMicros * 1000);

  @ParameterizedTest
  @CsvSource({"3600, forward by 3600.000 s", "-1, back by 1.000 s"})
  void aStepMovesOnlyTheTimeOfDayAndIsLoggedOnce(long seconds, String text) {
    try (LoggedLines log = new LoggedLines()) {
      setMicros = seconds * SECOND;
      for (int i = 0; i < 3; i++) {
        elapsedMicros += SECOND;
        assertThat(clock.getAsLong()).isEqualTo(START + elapsedMicros);
        assertThat(OffsetClock.wallMicros(clock)).isEqualTo(readWall());
      }
      assertThat(log.lines()).filteredOn(line -> line.contains(text)).hasSize(1);
    }
  }

  @Test
  void smallCorrectionsCountOnlyOnceTheyAddUp() {
    for (int i = 1; i <= 9; i++) {
      elapsedMicros += SECOND;
      setMicros += SECOND / 10;
      assertThat(OffsetClock.offsetOf(clock)).isEqualTo(i < 5 ? 0 : SECOND / 2);
    }
  }

  @Test
  void aPauseBetweenTwoReadingsIsNoStep() {
    elapsedMicros += SECOND;
    pauseMicros = 3 * SECOND;

    assertThat(OffsetClock.offsetOf(clock)).isZero();
  }

  private long readWall() {
    long wall = START + elapsedMicros + setMicros;
    elapsedMicros += pauseMicros;
    return wall;
  }
}
