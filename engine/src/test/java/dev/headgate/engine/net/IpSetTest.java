package dev.headgate.engine.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IpSetTest {
  private static final int SPAN = 64;

  /** Where signs flip, halves carry and address spaces end. */
  private static final List<String> STARTS =
      List.of(
          "0.0.0.0",
          "127.255.255.224",
          "255.255.255.192",
          "::",
          "::ffff:ffff:ffff:ffe0",
          "7fff:ffff:ffff:ffff:ffff:ffff:ffff:ffe0",
          "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffc0");

  @Property(tries = 300, seed = "1")
  void holdsWhatAListOfItsAddressesWould(@ForAll long seed) {
    Random random = new Random(seed);
    BitSet model = new BitSet();
    List<IpRange> ranges = new ArrayList<>();
    for (int i = random.nextInt(40); i > 0; i--) {
      int first = random.nextInt(STARTS.size() * SPAN);
      int last = first + random.nextInt(Math.min(20, SPAN - first % SPAN));
      model.set(first, last + 1);
      ranges.add(new IpRange(address(first), address(last)));
    }
    IpSet set = IpSet.of(ranges);
    List<IpRange> singles =
        model.stream().mapToObj(at -> new IpRange(address(at), address(at))).toList();

    assertThat(
            IntStream.range(0, STARTS.size() * SPAN)
                .filter(at -> set.contains(address(at)))
                .toArray())
        .isEqualTo(model.stream().toArray());
    assertThat(IpSet.of(singles)).isEqualTo(set);
    assertThat(
            IpSet.of(set.ranges().stream().map(range -> IpRange.parse(range.toString())).toList()))
        .isEqualTo(set);
  }

  @Test
  void familiesStayApart() {
    assertThat(set("::/0").contains(IpAddress.parse("192.0.2.1"))).isFalse();
    assertThat(set("0.0.0.0/0").contains(IpAddress.parse("::1"))).isFalse();
  }

  @Test
  void piecesAddUp() {
    assertThat(set("0.0.0.0/1", "128.0.0.0/1").coversEveryone()).isTrue();
    assertThat(set("0.0.0.0/1", "::/1").coversEveryone()).isFalse();
    assertThat(set("10.0.0.0/9", "10.128.0.0/9").containsAll(set("10.0.0.0/8"))).isTrue();
    assertThat(set("10.0.0.0/9").containsAll(set("10.0.0.0/8"))).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          192.0.2.77/24        | 192.0.2.0/24
          192.0.2.7/32         | 192.0.2.7
          192.0.2.0..192.0.2.3 | 192.0.2.0/30
          192.0.2.1..192.0.2.4 | 192.0.2.1..192.0.2.4
          ::ffff:192.0.2.0/120 | 192.0.2.0/24
          2001:DB8::1/32       | 2001:db8::/32
          """)
  void aRangeHasOneSpelling(String written, String canonical) {
    assertThat(IpRange.parse(written)).hasToString(canonical);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          example.com          | is not an IP address or range
          192.0.2.*            | is not an IP address or range
          192.0.2.0/33         | from 0 to 32
          ::/                  | from 0 to 128
          192.0.2.9..192.0.2.1 | runs backwards
          192.0.2.1..::1       | mixes IPv4 and IPv6
          """)
  void aBadRangeIsExplained(String written, String message) {
    assertThatThrownBy(() -> IpRange.parse(written))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  private static IpSet set(String... ranges) {
    return IpSet.of(Stream.of(ranges).map(IpRange::parse).toList());
  }

  private static IpAddress address(int position) {
    IpAddress start = IpAddress.parse(STARTS.get(position / SPAN));
    long low = start.low() + position % SPAN;
    return new IpAddress(start.high() + (Long.compareUnsigned(low, start.low()) < 0 ? 1 : 0), low);
  }
}
