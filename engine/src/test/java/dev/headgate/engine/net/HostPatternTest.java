package dev.headgate.engine.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostPatternTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          Shop.Example.com:443 | SHOP.example.com.:80 | shop.example.com.evil.test
          *.example.com        | a.b.example.com      | example.com
          *.example.com        | a.example.com        | badexample.com
          shop.*               | shop                 | shopping.test
          shop.*               | shop.example.com     | my.shop.test
          bücher.test          | xn--bcher-kva.test   | bucher.test
          [2001:db8::1]        | [2001:DB8:0::1]:8080 | [2001:db8::2]
          """)
  void matchesOneHostAndNotItsNeighbour(String pattern, String inside, String outside) {
    assertThat(HostPattern.parse(pattern).matches(HostPattern.normalise(inside))).isTrue();
    assertThat(HostPattern.parse(pattern).matches(HostPattern.normalise(outside))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "https://a.test",
        "a.test/path",
        "a.*.test",
        "*a.test",
        "a b",
        "a..test",
        "[nonsense]"
      })
  void aBadPatternIsExplained(String pattern) {
    assertThatThrownBy(() -> HostPattern.parse(pattern))
        .hasMessageContaining("is not a host pattern");
  }

  @Test
  void theNarrowerPatternIsTheMoreSpecific() {
    assertThat(
            Stream.of("*", "shop.*", "*.com", "*.example.com", "a.b")
                .map(text -> HostPattern.parse(text).specificity()))
        .isSorted()
        .doesNotHaveDuplicates();
  }
}
