package dev.headgate.formats.logs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NginxFormatTest extends LogCase {
  private void use(String format) {
    reader = new LogReader(NginxFormat.parse(format), Set.of(Detail.EVERY_HEADER));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          $remote_addr [$time_local] "$request" $status => 192.0.2.1 [01/Mar/2024:13:00:00 +0100] "PUT /a?b HTTP/1.1" 418
          $time_local $request $remote_addr $status => 01/Mar/2024:12:00:00 +0000 PUT /a?b HTTP/1.1 192.0.2.1 418
          $msec | $remote_addr | $request_method | $uri$is_args$args | $status => 1709294400.000 | 192.0.2.1 | PUT | /a?b | 418
          ${remote_addr}_$time_iso8601 $request_method $scheme://$host$request_uri $status => 192.0.2.1_2024-03-01T12:00:00+00:00 PUT https://h/a?b 418
          $upstream_addr $remote_addr $msec $request_time $request_method $args $uri $status => a:1, b:2 : c:3 192.0.2.1 1709294401.500 1.500 PUT b /a 418
          {"ua":"$http_user_agent","ip":"$remote_addr","t":$msec,"r":"$request","s":${status}} => {"ua":"\\",\\"ip\\":\\"","ip":"192.0.2.1","t":1709294400,"r":"PUT /a?b HTTP/1.1","s":418}
          """)
  void readsTheSameRequestFromAnyFormat(String format, String line) throws IOException {
    use(format);

    LoggedRequest request = one(line);

    assertThat(request.atMillis()).isEqualTo(NOON);
    assertThat(List.of(request.client().toString(), request.method(), request.target()))
        .containsExactly("192.0.2.1", "PUT", "/a?b");
    assertThat(request.status()).isEqualTo(418);
  }

  @Test
  void takesTheDirectiveAsItStandsInTheConfiguration() throws IOException {
    use(
        """
        log_format main '$remote_addr\\t$msec ' # who's asking
                        '"$request" "$http_x_api_key" $cookie_sid';
        """);

    assertThat(one("192.0.2.1\t1709294400 \"GET / HTTP/1.1\" \"k\\x22\" 7").headers())
        .containsExactly(Map.entry("x-api-key", "k\""), Map.entry("cookie", "sid=7"));
    assertThat(reader.records(Detail.header("X-API-Key"))).isTrue();
    assertThat(reader.records(Detail.STATUS)).isFalse();
  }

  @Test
  void saysWhatIsWrongWithAFormatOrALine() {
    assertThatThrownBy(() -> use("$remote_addr $request")).hasMessageContaining("lacks the time");
    assertThatThrownBy(() -> use("$remote_addr$msec $request"))
        .hasMessageContaining("where $remote_addr ends and $msec begins");
    use("$remote_addr [$msec] $request");
    assertThatThrownBy(() -> read("192.0.2.1 [1709294400")).hasMessageContaining("at $msec");
  }
}
