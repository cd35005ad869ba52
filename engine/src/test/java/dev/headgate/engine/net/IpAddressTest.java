package dev.headgate.engine.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IpAddressTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          255.255.255.255       | 255.255.255.255
          ::FFFF:c000:201       | 192.0.2.1
          ::                    | ::
          2001:0DB8:0:0:0:0:0:1 | 2001:db8::1
          1:0:0:2:0:0:0:3       | 1:0:0:2::3
          1:0:0:2:0:0:3:4       | 1::2:0:0:3:4
          1:2:3:4:5:6:7::       | 1:2:3:4:5:6:7:0
          64:ff9b::192.0.2.1    | 64:ff9b::c000:201
          """)
  void anAddressHasOneSpelling(String written, String canonical) {
    assertThat(IpAddress.parse(written)).hasToString(canonical);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "localhost",
        "1.2.3",
        "1.2.3.4.5",
        "1.2.3.256",
        "01.2.3.4",
        "1..3.4",
        "2130706433",
        ":",
        ":::",
        "1::2::3",
        "1:2:3:4:5:6:7",
        "1:2:3:4:5:6:7:8:9",
        "1:2:3:4::5:6:7:8",
        "12345::",
        "::1:",
        ":1::",
        "::1.2.3"
      })
  void otherTextIsNoAddress(String text) {
    assertThat(IpAddress.parse(text)).isNull();
  }

  @Test
  void readsWhatTheJdkWritesAndWhatItWritesItself() throws UnknownHostException {
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
      random
          .ints(random.nextInt(12), 0, bytes.length)
          .forEach(at -> bytes[at] = (byte) random.nextInt());
      IpAddress address = IpAddress.of(bytes);
      assertThat(IpAddress.parse(InetAddress.getByAddress(bytes).getHostAddress()))
          .isEqualTo(address);
      assertThat(IpAddress.parse(address.toString())).isEqualTo(address);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          192.0.2.200       | 25 | 64  | 192.0.2.128
          192.0.2.200       | 0  | 0   | 0.0.0.0
          2001:db8:1:2:3::4 | 8  | 64  | 2001:db8:1:2::
          2001:db8:1:2ff::4 | 8  | 56  | 2001:db8:1:200::
          2001:db8::ff      | 8  | 124 | 2001:db8::f0
          2001:db8::ff      | 8  | 128 | 2001:db8::ff
          """)
  void eachFamilyIsMaskedByItsOwnPrefix(String address, int v4, int v6, String network) {
    assertThat(IpAddress.parse(address).masked(v4, v6)).hasToString(network);
  }

  @Test
  void knowsPrivateAddresses() {
    assertThat(
            List.of(
                "10.1.1.1", "127.0.0.1", "172.31.0.1", "192.168.0.1", "::1", "fd00::1", "fe80::1"))
        .allMatch(text -> IpAddress.parse(text).isPrivate());
    assertThat(List.of("172.32.0.1", "192.0.2.1", "2001:db8::1", "fec0::1"))
        .noneMatch(text -> IpAddress.parse(text).isPrivate());
  }
}
