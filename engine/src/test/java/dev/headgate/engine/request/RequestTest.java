package dev.headgate.engine.request;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          /                             | Shop.Example.COM.:8080 | shop.example.com
          /                             | [2001:DB8:0::1]:443    | [2001:db8::1]
          /http://other.test/           | a.test                 | a.test
          HTTP://user@Other.test:80/a@b | a.test                 | other.test
          """)
  void theHostIsNormalisedAndAnAbsoluteTargetWins(String target, String header, String host) {
    assertThat(Requests.get(target, "Host: " + header).host()).isEqualTo(host);
  }

  @Test
  void argumentsAreDecodedAndMayRepeat() {
    Request request = Requests.get("/?k=a+b&%6b=%26&K=other&flag&k=x=y#k=fragment");
    assertThat(request.args("k")).containsExactly("a b", "&", "x=y");
    assertThat(request.args("flag")).containsExactly("");
    assertThat(request.args("absent")).isEmpty();
  }

  @Test
  void cookiesComeFromEveryLine() {
    Request request = Requests.get("/", "Cookie: xsid=0;sid=a=b", "cookie: SID=1;  sid=\"c\"");
    assertThat(request.cookies("sid")).containsExactly("a=b", "c");
  }

  @Test
  void aWebSocketNeedsBothHeaders() {
    assertThat(
            Requests.get("/", "Upgrade: WebSocket", "Connection: keep-alive, Upgrade")
                .isWebSocket())
        .isTrue();
    assertThat(Requests.get("/", "Upgrade: websocket").isWebSocket()).isFalse();
    assertThat(Requests.get("/", "Upgrade: h2c", "Connection: upgrade").isWebSocket()).isFalse();
  }

  @Test
  void formsAreReadByTheirType() {
    String parts =
        "--b\r\nContent-Disposition: form-data; name=\"user\"\r\n\r\nann\r\n--b\ncontent-disposition: form-data; name=user\n\nbob\n--b--";
    assertThat(body(parts, "multipart/form-data; boundary=\"b\"").form("user"))
        .containsExactly("ann", "bob");
    assertThat(body("user=%C3%A9", "Application/X-WWW-Form-Urlencoded; charset=utf-8").form("user"))
        .containsExactly("é");
    assertThat(body("user=ann", "text/plain").form("user")).isEmpty();
  }

  @Test
  void jsonGivesEveryValueBeforeAFaultHoweverDeepThePadding() {
    String padding = "[".repeat(50_000) + "]".repeat(50_000);
    Body body =
        body(
            "{\"pad\": " + padding + ", \"a\": [0, {\"b\": 1, \"b\": null, \"b\": \"two\", ",
            "application/json");
    assertThat(body.json("a.1.b")).containsExactly("1", "two");
    assertThat(body.json("a")).isEmpty();
  }

  private static Body body(String text, String type) {
    return new Body(text.getBytes(UTF_8), false, type);
  }
}
