package dev.headgate.rules;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules that read a request's body. */
class BodyRulesTest extends ProxyCase {
  private static final String PER_USER = "key: 'body_json:user', events: 1, window: 1h";

  @Test
  void eachUserNameHasItsCountAndTheBodyArrivesUnchanged() throws IOException {
    deploy("", rule(PER_USER));
    origin.serve("ok");
    String ada = "{ \"user\" : \"ada\" }";
    assertThat(List.of(post(ada), post("{\"user\":\"bob\"}"), post("{\"user\":\"\\u0061da\"}")))
        .containsExactly(200, 200, 429);
    assertThat(origin.served().get(0).body()).isEqualTo(ada);
  }

  @Test
  void aChunkedBodyKeepsItsTrailers() throws IOException {
    deploy("", rule("key: 'body_form:user', events: 1, window: 1h"));
    origin.serve("ok");
    Wire client = send("POST /", "Transfer-Encoding: chunked");
    assertThat(client.send("4\r\nuser\r\n4\r\n=ada\r\n0\r\nSum: 1\r\n\r\n").read().status())
        .isEqualTo(200);
    assertThat(origin.served().get(0).body()).isEqualTo("user=ada");
    assertThat(origin.served().get(0).trailerLines()).containsExactly("Sum: 1");
    assertThat(post("user=ada")).isEqualTo(429);
  }

  @Test
  void paddingOrCompressionDoesNotHideTheKey() throws IOException {
    deploy("", "global: {max_inspected_body: 64}\n" + rule(PER_USER));
    assertThat(post("{\"pad\":\"" + "x".repeat(100_000) + "\",\"user\":\"ada\"}")).isEqualTo(413);
    assertThat(post("zipped", "Content-Encoding: gzip")).isEqualTo(415);
    assertThat(origin.isCalled()).isFalse();
  }

  @Test
  void aBodyTooLongToJudgeIsCountedAndThenStreamedWhole() throws IOException {
    deploy(
        "",
        "global: {max_inspected_body: 64}\n"
            + rule("when: 'http.request.body.raw contains \"export\"', events: 1, window: 1h"));
    origin.serve("ok");
    String padded = "0123456789".repeat(100_000) + "export";
    assertThat(List.of(post("harmless"), post(padded), post("export")))
        .containsExactly(200, 200, 429);
    assertThat(origin.served().get(1).body()).isEqualTo(padded);
  }

  @Test
  void aBodyThatNoMatchingRuleNeedsIsNotHeldBack() throws IOException {
    deploy("", rule(PER_USER + ", when: 'http.request.uri.path eq \"/login\"'"));
    Wire client = send("POST /upload", "Content-Length: 4").send("ab");
    Wire upstream = called();
    assertThat(upstream.readExactly(2)).isEqualTo("ab");
    client.send("cd");
    assertThat(upstream.readExactly(2)).isEqualTo("cd");
    upstream.send(ok("stored"));
    assertThat(client.read().body()).isEqualTo("stored");
  }

  @Test
  void aClientThatWaitsToBeAskedIsAskedOnce() throws IOException {
    deploy("", rule(PER_USER));
    origin.serve("ok");
    Wire client = send("POST /", "Content-Length: 2", "Expect: 100-continue");
    assertThat(client.readHead().status()).isEqualTo(100);
    assertThat(client.send("{}").read().status()).isEqualTo(200);
  }

  @Test
  void brokenChunksGet400() throws IOException {
    deploy("", rule(PER_USER));
    assertThat(
            send("POST /", "Transfer-Encoding: chunked").send("1\r\na\r\nzz\r\n").read().status())
        .isEqualTo(400);
  }

  private int post(String body, String... headers) throws IOException {
    String[] all =
        Stream.concat(Stream.of("Content-Length: " + body.length()), Stream.of(headers))
            .toArray(String[]::new);
    return send("POST /", all).send(body).read().status();
  }
}
