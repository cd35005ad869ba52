package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogReaderTest extends LogCase {
  @Test
  void readsEveryPartOfACombinedLine() throws IOException {
    LoggedRequest request =
        one(
            "shop.example:443 2001:db8::7 - ann lee [01/Mar/2024:07:30:00 -0430]"
                + " \"POST /a\\x22b?c=\\\"d\\\" HTTP/2.0\" 401 - \"-\" \"say \\\"hi\\\\\" \"10.0.0.1\"");

    assertThat(request.atMillis()).isEqualTo(NOON);
    assertThat(request.client()).hasToString("2001:db8::7");
    assertThat(List.of(request.method(), request.target(), request.version(), request.host()))
        .containsExactly("POST", "/a\"b?c=\"d\"", "HTTP/2", "shop.example:443");
    assertThat(request.status()).isEqualTo(401);
    assertThat(request.headers())
        .contains(Map.entry("user-agent", "say \"hi\\"), Map.entry("x-forwarded-for", "10.0.0.1"))
        .noneMatch(header -> header.getKey().equals("referer"));
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1 - -, 192.0.2.1, ''",
    "192.0.2.1 ident a[b c, 192.0.2.1, ''",
    "[2001:db8::1]:51000 - -, 2001:db8::1, ''",
    "192.0.2.1:51000 - -, 192.0.2.1, ''",
    "fe80::1%eth0 - -, fe80::1, ''",
    "10.0.0.1:80 192.0.2.1 - -, 192.0.2.1, 10.0.0.1:80",
    "web-1  | 192.0.2.1 - -, 192.0.2.1, ''"
  })
  void findsTheClient(String start, String client, String host) throws IOException {
    LoggedRequest request = one(common("/").replace("192.0.2.1 - -", start));

    assertThat(request.client()).hasToString(client);
    assertThat(request.host()).isEqualTo(host);
  }

  @Test
  void hostNamesAreClientsOfTheirOwn() throws IOException {
    List<LoggedRequest> requests =
        read(
            Stream.of("a.example", "b.example", "a.example")
                .map(name -> common("/").replace("192.0.2.1", name))
                .toArray(String[]::new));

    assertThat(requests.get(0).clientName()).isEqualTo("a.example");
    assertThat(requests.get(0).client().high())
        .isEqualTo(requests.get(2).client().high())
        .isNotEqualTo(requests.get(1).client().high());
  }

  @Test
  void aLineCutAnywhereCountsOnceItsRequestIsWhole() throws IOException {
    String line = common("/a") + " \"http://b/\" \"curl\"";
    int whole = line.indexOf("\" 200") + 1;

    List<LoggedRequest> requests =
        read(
            IntStream.rangeClosed(1, line.length())
                .mapToObj(n -> line.substring(0, n))
                .toArray(String[]::new));

    assertThat(requests).hasSize(line.length() - whole + 1).allMatch(r -> r.target().equals("/a"));
    assertThat(reader.skipped().unreadable()).isEqualTo(whole - 1);
    assertThat(reader.skipped().examples()).hasSize(5);
  }

  @Test
  void namesTheLinesThatItCannotRead() throws IOException {
    read(
        common("/"),
        "",
        common("/").replace("GET / HTTP/1.1", "\\x16\\x03\\x01"),
        common("/").replace("01/Mar", "30/Feb"),
        "x".repeat(3 * Lines.MAX_LENGTH),
        common("/").replace("2024", "9999"));

    assertThat(reader.skipped().examples())
        .extracting(example -> example.line() + ": " + example.reason())
        .containsExactly(
            "3: what the client sent is not an HTTP request",
            "4: there is no such date or time",
            "5: it is not in the common, combined or a JSON format",
            "6: it has no time between 1970 and 2248");
  }

  @Test
  void aLogWithNoReadableLineIsAnError() {
    assertThatThrownBy(() -> read("", "{\"hello\": 1}"))
        .hasMessageContaining("Line 2: it is JSON, but neither Caddy's nor Headgate's");
    assertThatThrownBy(() -> read(HexFormat.of().parseHex("28b52ffd0000")))
        .hasMessageContaining("zstdcat");
    assertThatThrownBy(() -> read("{\"v\":2}")).hasMessageContaining("a newer Headgate");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, 0d0a", "UTF-8, 0d", "UTF-16LE, 0d0a", "UTF-16BE, 0a"})
  void readsLogsAsOtherSystemsSaveThem(String charset, String endingHex) throws IOException {
    String ending = new String(HexFormat.of().parseHex(endingHex), UTF_8);

    assertThat(read(("\ufeff" + common("/a") + ending + common("/b") + ending).getBytes(charset)))
        .extracting(LoggedRequest::target)
        .containsExactly("/a", "/b");
    assertThat(reader.skipped().lines()).isZero();
  }

  @Test
  void readsJoinedGzipFilesAndWhatIsLeftOfACutOne() throws IOException {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (String target : List.of("/a", "/b")) {
      try (GZIPOutputStream gzip = new GZIPOutputStream(joined)) {
        gzip.write((common(target) + "\n").getBytes(UTF_8));
      }
    }
    assertThat(read(joined.toByteArray())).hasSize(2);
    assertThat(reader.warnings()).isEmpty();

    assertThat(read(Arrays.copyOf(joined.toByteArray(), joined.size() - 30))).hasSize(1);
    assertThat(reader.warnings()).containsExactly("a.log: the gzip data is cut short after line 1");
  }

  @Test
  void readsCaddysRequestsAndNothingElse() throws IOException {
    String request =
        """
        {"ts":1709294400.75,"logger":"http.log.access.log0","request":{"remote_ip":"10.0.0.1",\
        "client_ip":"192.0.2.1","method":"GET","host":"a","uri":"/\u00e9","tls":{"resumed":false},\
        "headers":{"Cookie":["REDACTED"],"X-Key":["a","b"]}},"duration":0.25,"status":404,\
        "resp_headers":{"X-Cost":["3"]}}""";

    List<LoggedRequest> requests =
        read(
            "caddy-1  | {\"level\":\"info\",\"ts\":1709294400,\"msg\":\"serving\"}",
            "\u001b[36mcaddy-1  |\u001b[0m " + request,
            request.replace("access", "error"));

    assertThat(requests).hasSize(1);
    LoggedRequest only = requests.get(0);
    assertThat(only.atMillis()).isEqualTo(NOON + 500);
    assertThat(only.durationMillis()).isEqualTo(250);
    assertThat(only.peer() + " " + only.client()).isEqualTo("10.0.0.1 192.0.2.1");
    assertThat(only.target()).isEqualTo("/\u00c3\u00a9");
    assertThat(only.tls()).isTrue();
    assertThat(only.headers()).extracting(Map.Entry::getValue).containsExactly("a", "b", "a");
    assertThat(only.responseHeaders()).containsExactly(Map.entry("X-Cost", "3"));
    assertThat(reader.skipped().lines()).isEqualTo(2);
    assertThat(reader.skipped().unreadable()).isZero();
    assertThat(reader.records(Detail.header("X-Other"))).isTrue();
    assertThat(reader.records(Detail.header("Cookie"))).isFalse();
  }

  @Test
  void headgatesOwnRefusalIsNotTheApplicationsAnswer() throws IOException {
    String line =
        """
        {"v":1,"ts":1709294400.001,"request":{"remote_ip":"192.0.2.1","uri":"/"},"status":403,\
        "duration":2.5,"event_type":"policy_block"}""";

    assertThat(one(line).status()).isZero();
    assertThat(one(line).atMillis()).isEqualTo(NOON + 1);
    assertThat(one(line.replace("policy_block", "logged")).status()).isEqualTo(403);
  }

  @Test
  void aChainOfProxiesMayFollowTheClient() throws IOException {
    LoggedRequest request = one(common("/").replace(" - - ", ", 10.0.0.1 - - "));

    assertThat(request.client()).hasToString("192.0.2.1");
    assertThat(request.host()).isEmpty();
  }

  @Test
  void keepsOnlyTheWantedHeaders() throws IOException {
    reader = new LogReader(null, Set.of(Detail.header("User-Agent")));

    assertThat(one(common("/") + " \"http://b/\" \"curl\"").headers())
        .containsExactly(Map.entry("user-agent", "curl"));
  }
}
