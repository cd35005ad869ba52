package dev.headgate.engine.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.request.Request;
import dev.headgate.engine.request.Requests;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionsTest {
  private final Request request = Requests.full();

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          ip              | ''       | 192.0.2.7
          path            | ''       | /api/v1/users.json
          uri_path        | ''       | /api/v1/users.json
          host            | ''       | shop.example.com
          method          | ''       | POST
          country         | ''       | DE
          user_agent      | ''       | curl/8.5
          header          | x-team:  | Blue
          query           | ''       | q=a b&page=2&page=3
          cookie          | sid:     | abc
          referer         | ''       | https://example.org/start
          http_version    | ''       | HTTP/2
          body            | ''       | user=ann&role=admin
          args            | q:       | a b
          response_header | X-Cache: | miss
          response_status | ''       | 404
          """)
  void everyFieldWorksWithEveryGeneralOperator(String field, String name, String value) {
    String other =
        switch (field) {
          case "ip" -> "198.51.100.1";
          case "response_status" -> "500";
          default -> "/other";
        };
    String head = value.substring(0, value.length() - 1);
    String tail = value.substring(1);

    assertTellsApart(field, "eq", name + value, name + other);
    assertTellsApart(field, "neq", name + other, name + value);
    assertTellsApart(field, "in", name + other + "|" + value, name + other);
    assertTellsApart(
        field, "contains", name + (head.length() > 1 ? head.substring(1) : head), name + other);
    assertTellsApart(field, "begins_with", name + head, name + tail);
    assertTellsApart(field, "ends_with", name + tail, name + head);
    assertTellsApart(field, "regex", name + "^" + head + ".$", name + "^" + tail);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          ip              | ip_match     | 10.0.0.0/8 192.0.2.0/24  | 10.0.0.0/8 ::/0
          ip              | ip_match     | ::1,192.0.2.1..192.0.2.7 | 192.0.2.8..192.0.2.9
          ip              | not_ip_match | 10.0.0.0/8               | ["10.0.0.0/8", "192.0.2.7"]
          path            | eq           | /API/v1/%75sers.json/    | /api/v1
          path            | in           | /a /api/v1/users.json    | /a,/b
          path            | begins_with  | /API/                    | /api/v2
          path            | regex        | USERS                    | ^users
          host            | eq           | SHOP.example.com:443     | example.com
          method          | in           | get, post                | GET PUT
          country         | in           | ["fr", "de"]             | FR|US
          http_version    | eq           | HTTP/2.0                 | HTTP/1.1
          user_agent      | contains     | curl                     | CURL
          referer         | begins_with  | https://example.org      | http://
          header          | eq           | X-TAG: red               | X-Tag:RED
          header          | neq          | X-Absent:a               | Referer:https://example.org/start
          cookie          | eq           | theme:dark               | Theme:dark
          query           | contains     | q=a%20b                  | q=ab
          query           | regex        | q=a\\+b                   | q=a\\+c
          args            | in           | page:1|3                 | page:1|4
          response_status | in           | 401 400..499             | [401, 403]
          """)
  void valuesMayBeWrittenInSeveralWays(String field, String operator, String holds, String fails) {
    assertTellsApart(field, operator, holds, fails);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/login?x=1",
        "/%6Cogin",
        "/login/",
        "//login",
        "/a/../login",
        "/LOGIN",
        "/login;id=1",
        "/a/..;/login",
        "http://a.test/login"
      })
  void noSpellingOfAPathEscapes(String target) {
    Map.of(
            "eq",
            "/login",
            "in",
            "/a|/login",
            "begins_with",
            "/login",
            "ends_with",
            "/login",
            "regex",
            "^/login$")
        .forEach(
            (operator, value) ->
                assertThat(Conditions.compile("path", operator, value).test(Requests.get(target)))
                    .as(operator)
                    .isTrue());
  }

  @Test
  void aLineBreakDoesNotEscapeAPattern() {
    assertThat(Conditions.compile("path", "regex", "^/api/.*$").test(Requests.get("/api/a%0ab")))
        .isTrue();
  }

  @Test
  void aDecoyValueHidesNothing() {
    assertThat(holds("header", "eq", "X-Tag:red")).isTrue();
    assertThat(holds("header", "neq", "X-Tag:red")).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          pth             | eq       | /a                | field    | did you mean path?
          path            | begins   | /a                | operator | unknown operator "begins"
          path            | ip_match | ::1               | operator | works on the field ip only
          path            | eq       | ''                | value    | the value is empty
          path            | eq       | /a?b              | value    | condition on query or args
          path            | contains | /../              | value    | raw.http.request.uri.path
          host            | eq       | *.a.test          | value    | use ends_with
          header          | eq       | X-Tag             | value    | write Name:value
          method          | in       | ,                 | value    | the list is empty
          method          | in       | ["GET",           | value    | not a JSON array
          ip              | ip_match | 10.0.0.0/40       | value    | from 0 to 32
          response_status | eq       | 4xx               | value    | 500..599
          path            | regex    | (?=a)             | value    | without lookaround
          path            | regex    | ((a{99}){99}){99} | value    | too large
          path            | regex    | [\\x{80}-\\x{ffff}] | value    | whose case cannot be ignored
          host            | regex    | [a-世]             | value    | whose case cannot be ignored
          referer         | regex    | (?i)\\x{1c80}      | value    | whose case cannot be ignored
          """)
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aMistakeNamesItsPartAndTheFix(
      String field, String operator, String value, String part, String message) {
    assertThatThrownBy(() -> Conditions.compile(field, operator, value))
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(
            ConditionException.class, e -> assertThat(e.part()).isEqualTo(part));
  }

  @ParameterizedTest
  @ValueSource(strings = {"[^\\x00-\\x7f]", "[\\x{4e00}-\\x{9fff}]", "a-世", "\\p{Han}"})
  void otherPatternsBeyondAsciiWork(String pattern) {
    assertThat(Conditions.compile("path", "regex", pattern).test(Requests.get("/a-%E4%B8%96")))
        .isTrue();
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aPatternThatWouldBacktrackForYearsEnds() {
    Request hostile = Requests.get("/", "User-Agent: " + "a".repeat(30_000) + "!");
    assertThat(Conditions.compile("user_agent", "regex", "^(a+)+$").test(hostile)).isFalse();
  }

  private void assertTellsApart(String field, String operator, String holds, String fails) {
    assertThat(holds(field, operator, holds)).as("%s %s", operator, holds).isTrue();
    assertThat(holds(field, operator, fails)).as("%s %s", operator, fails).isFalse();
  }

  private boolean holds(String field, String operator, String value) {
    return Conditions.compile(field, operator, value).test(request);
  }
}
