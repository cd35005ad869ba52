package dev.headgate.engine.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuantitiesTest {
  @ParameterizedTest
  @CsvSource({
    "500ms,500ms",
    "60s,1m",
    "1h30m,90m",
    "1 min,1m",
    "1.5h,90m",
    "2 Days,2d",
    "1w,7d",
    "1m 30s,90s",
    "0,0s"
  })
  void durations(String written, String shortest) {
    assertThat(Durations.format(Durations.parse(written))).isEqualTo(shortest);
  }

  @ParameterizedTest
  @CsvSource({
    "60,needs a unit",
    "1M,minutes or months",
    "soon,not a duration",
    "-1s,not a duration",
    "1m2,not a duration",
    "0.5ms,whole number of milliseconds",
    "999999999999999w,100 years",
    "'',not a duration"
  })
  void badDurations(String written, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Durations.parse(written))
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "100,100",
    "'1,000',1000",
    "1_000,1000",
    "1.5k,1500",
    "1M,1000000",
    "1e3,1000",
    "100.0,100",
    "010,10"
  })
  void wholeNumbers(String written, long value) {
    assertThat(Numbers.parseWhole(written, 1, 1_000_000)).isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({
    "1.000,fraction or thousands",
    "0,from 1 to",
    "2M,from 1 to",
    "1.5,whole number",
    "'1,5',whole number",
    "1m,whole number"
  })
  void badWholeNumbers(String written, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Numbers.parseWhole(written, 1, 1_000_000))
        .withMessageContaining(message);
  }
}
