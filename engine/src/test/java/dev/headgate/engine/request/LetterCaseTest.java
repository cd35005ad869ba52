package dev.headgate.engine.request;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LetterCaseTest {
  @ParameterizedTest
  @ValueSource(strings = {"Plain/", "ΟΔΟΣ/ΣΑΣ Σ/", "İstanbul", "Straße ﬁ", "a𐐀𐐨"})
  void agreesWithTheJdkAtAnyLength(String sample) {
    for (String text : List.of(sample, sample.repeat(300))) {
      assertThat(LetterCase.lower(text)).isEqualTo(text.toLowerCase(Locale.ROOT));
      assertThat(LetterCase.upper(text)).isEqualTo(text.toUpperCase(Locale.ROOT));
    }
  }

  /** In quadratic time, this would take hours. */
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void longRunsOfAwkwardLettersAreNoTrouble() {
    int run = 1_000_000;
    assertThat(PathForms.folded("/" + "Σ".repeat(run))).hasSize(run + 1).endsWith("σς");
    assertThat(LetterCase.lower("İ".repeat(run))).hasSize(2 * run);
    assertThat(LetterCase.upper("ß".repeat(run))).hasSize(2 * run);
  }
}
