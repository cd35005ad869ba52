package dev.headgate.cluster.internal.counting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.LoggedLines;
import org.junit.jupiter.api.Test;

class SilenceLogTest {
  private static final long SECOND_MICROS = 1_000_000;

  @Test
  void aLimiterThatComesAndGoesMakesOnePairOfLines() {
    SilenceLog silences = new SilenceLog("b");
    try (LoggedLines logged = new LoggedLines()) {
      for (long second = 0; second < 60; second++) {
        if (second < 30) {
          silences.silent(second * SECOND_MICROS);
        }
        silences.answered(second * SECOND_MICROS + 1);
      }
      silences.silent(60 * SECOND_MICROS);

      assertThat(logged.lines())
          .satisfiesExactly(
              line -> assertThat(line).startsWith("[WARN] Limiter b does not answer"),
              line -> assertThat(line).startsWith("[INFO] Limiter b has answered"),
              line -> assertThat(line).startsWith("[WARN] Limiter b does not answer"));
    }
  }
}
