package dev.headgate.engine.request;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.net.IpRange;
import dev.headgate.engine.net.IpSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientResolverTest {
  private static final IpSet TRUSTED = IpSet.of(List.of(IpRange.parse("10.0.0.0/8")));

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          192.0.2.1                        | 192.0.2.1
          203.0.113.9, 192.0.2.1           | 192.0.2.1
          203.0.113.9,192.0.2.1 , 10.0.0.2 | 192.0.2.1
          10.0.0.3, 10.0.0.2               | 10.0.0.3
          192.0.2.1:5001                   | 192.0.2.1
          ::ffff:192.0.2.1                 | 192.0.2.1
          192.0.2.1, ::ffff:10.0.0.2       | 192.0.2.1
          2001:DB8::1                      | 2001:db8::1
          [2001:db8::1]:443                | 2001:db8::1
          fe80::1%eth0                     | fe80::1
          "open quote, 192.0.2.1           | 192.0.2.1
          192.0.2.1, unknown, 10.0.0.2     | 10.0.0.2
          192.0.2.1, localhost             | 10.0.0.1
          192.0.2.1,                       | 10.0.0.1
          010.0.2.1                        | 10.0.0.1
          ''                               | 10.0.0.1
          """)
  void forwardedForIsReadFromTheRight(String value, String client) {
    assertThat(resolve("X-Forwarded-For", "10.0.0.1", "X-Forwarded-For: " + value))
        .hasToString(client);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          for=192.0.2.1                               | 192.0.2.1
          proto=https; For="192.0.2.1:80";by=10.0.0.9 | 192.0.2.1
          for="[2001:db8::1]:443", for=10.0.0.2       | 2001:db8::1
          for=192.0.2.1;host="a,for=203.0.113.9"      | 192.0.2.1
          for=192.0.2.1;host="a;for=203.0.113.9"      | 192.0.2.1
          for="203.0.113.9, for=192.0.2.1             | 192.0.2.1
          for=192.0.2.1, for=_hidden, for=10.0.0.2    | 10.0.0.2
          for=192.0.2.1, proto=https                  | 10.0.0.1
          """)
  void soIsForwarded(String value, String client) {
    assertThat(resolve("Forwarded", "10.0.0.1", "Forwarded: " + value)).hasToString(client);
  }

  @Test
  void everyLineOfTheHeaderIsRead() {
    assertThat(
            resolve(
                "X-Forwarded-For",
                "10.0.0.1",
                "X-Forwarded-For: 203.0.113.9",
                "x-forwarded-for: 192.0.2.1",
                "X-Forwarded-For: 10.0.0.2"))
        .hasToString("192.0.2.1");
  }

  @Test
  void onlyTheNamedHeaderCountsAndOnlyFromATrustedPeer() {
    assertThat(resolve("X-Real-IP", "10.0.0.1", "X-Real-IP: 192.0.2.1")).hasToString("192.0.2.1");
    assertThat(resolve("X-Real-IP", "10.0.0.1", "X-Forwarded-For: 192.0.2.1"))
        .hasToString("10.0.0.1");
    assertThat(resolve("X-Real-IP", "198.51.100.1", "X-Real-IP: 192.0.2.1"))
        .hasToString("198.51.100.1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Forwarded-For", "Forwarded"})
  void nothingThatAClientSendsChangesWhatItsProxyAppends(String header) {
    List<String> pieces =
        List.of("\"", "\\", ",", ";", " ", "[", "]", ":", "%", "for=", "10.0.0.2", "::1");
    String appended = header.equals("Forwarded") ? ", for=\"192.0.2.1\"" : ", 192.0.2.1";
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      String sent =
          random
              .ints(random.nextInt(8), 0, pieces.size())
              .mapToObj(pieces::get)
              .collect(Collectors.joining("", header + ": ", ""));
      assertThat(resolve(header, "10.0.0.1", sent)).as(sent).isNotNull();
      assertThat(resolve(header, "10.0.0.1", sent + appended)).as(sent).hasToString("192.0.2.1");
    }
  }

  private static IpAddress resolve(String header, String peer, String... lines) {
    return new ClientResolver(TRUSTED, header)
        .resolve(IpAddress.parse(peer), Requests.headers(lines));
  }
}
