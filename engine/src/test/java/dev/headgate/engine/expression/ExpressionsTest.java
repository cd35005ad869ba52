package dev.headgate.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.match.Verdict;
import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.request.Requests;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpressionsTest {
  private static final Map<String, NamedList> LISTS =
      Map.of(
          "office",
          NamedList.of(List.of("192.0.2.0/24")),
          "verbs",
          NamedList.of(List.of("put", "post")),
          "faults",
          NamedList.of(List.of("500..599")));

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          to_string(ip.src)                              | 192.0.2.7
          ip.src.country                                 | DE
          ip.geoip.country                               | DE
          to_string(ssl)                                 | true
          http.host                                      | shop.example.com
          http.user_agent                                | curl/8.5
          http.referer                                   | https://example.org/start
          http.cookie                                    | theme=dark; sid=abc
          http.x_forwarded_for                           | 192.0.2.7
          http.request.method                            | POST
          http.request.version                           | HTTP/2
          http.request.full_uri                          | https://shop.example.com/Api/v1/Users.JSON?q=a+b&page=2&page=3
          http.request.uri                               | /Api/v1/Users.JSON?q=a+b&page=2&page=3
          http.request.uri.path                          | /Api/v1/Users.JSON
          http.request.uri.folded_path                   | /api/v1/users.json
          http.request.uri.path.extension                | json
          http.request.uri.query                         | q=a+b&page=2&page=3
          http.request.uri.args["page"][1]               | 3
          http.request.headers["X-TAG"][0]               | red
          http.request.headers.names[0]                  | Cookie
          http.request.cookies["sid"][0]                 | abc
          http.request.body.raw                          | user=ann&role=admin
          http.request.body.form["role"][0]              | admin
          raw.http.request.uri                           | /Api//v1/%55sers.JSON?q=a+b&page=2&page=3
          raw.http.request.uri.path                      | /Api//v1/%55sers.JSON
          to_string(http.response.code)                  | 404
          http.response.headers["x-cache"][0]            | miss
          lower(http.request.method)                     | post
          upper(http.user_agent)                         | CURL/8.5
          concat(http.request.method, " ", 1, ip.src.country) | POST 1DE
          concat(http.request.cookies["sid"], http.request.headers["x-tag"])[2] | Blue
          substring(http.host, 5, 12)                    | example
          substring(http.host, -3)                       | com
          substring(http.host, 99, 2)                    | ''
          to_string(len("é"))                            | 2
          to_string(len(http.request.uri.args["page"]))  | 2
          url_decode(http.request.headers["x-twice"][0]) | %41
          url_decode(http.request.headers["x-twice"][0], "r") | A
          lookup_json_string(http.request.headers["x-json"][0], "user", "name") | ann
          to_string(lookup_json_integer(http.request.headers["x-json"][0], "user", "ids", 1)) | 7
          to_string(cidr(ip.src, 24, 64))                | 192.0.2.0
          to_string(cidr6(ip.src, 8))                    | 192.0.2.7
          lower("A\\"B\\\\C\\d")                             | a"b\\c\\d
          lower(r"A\\\\B")                                 | a\\\\b
          lower(r#"A"B"#)                                | a"b
          """)
  void fieldsFunctionsAndStringsHaveTheirValues(String term, String value) {
    assertThat(holds(term + " eq r##\"" + value + "\"##")).isTrue();
    assertThat(holds(term + " eq r##\"" + value + "x\"##")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          eq | == | false | true  | false
          ne | != | true  | false | true
          lt | <  | false | false | true
          le | <= | false | true  | true
          gt | >  | true  | false | false
          ge | >= | true  | true  | false
          """)
  void integersAndTextAreOrdered(
      String word, String symbol, boolean below, boolean same, boolean above) {
    for (String operator : List.of(word, symbol)) {
      assertThat(
              Stream.of(99, 404, 1000)
                  .map(bound -> holds("http.response.code " + operator + " " + bound)))
          .containsExactly(below, same, above);
      assertThat(
              Stream.of("GET", "POST", "PUT")
                  .map(bound -> holds("http.request.method " + operator + " \"" + bound + "\"")))
          .containsExactly(below, same, above);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          http.user_agent contains @                      | "rl/"                   | "RL/"
          http.user_agent matches @                       | "l/\\d"                  | "^url"
          http.user_agent ~ @                             | "(?i)CURL"              | "CURL"
          http.user_agent wildcard @                      | "C*/*5"                 | "url*"
          http.user_agent wildcard @                      | "*"                     | "curl\\*"
          http.user_agent wildcard @                      | "curl/8.5*"             | "curl/*/8.5"
          http.user_agent strict wildcard @               | "curl*"                 | "Curl*"
          http.user_agent starts_with @                   | "curl"                  | "8.5"
          http.user_agent ends_with @                     | "8.5"                   | "curl"
          starts_with(http.user_agent, @)                 | "curl"                  | "8.5"
          ends_with(lower(http.request.uri.path), @)      | ".json"                 | ".JSON"
          http.request.method in @                        | {"GET" "POST"}          | {}
          http.request.method in @                        | $verbs                  | $office
          http.response.code in @                         | {200 400..404}          | $faults
          ip.src in @                                     | {::1 192.0.2.0/29}      | {192.0.2.8/29 ::/0}
          ip.src in @                                     | $office                 | {192.0.2.1..192.0.2.6}
          ip.src eq @                                     | ::ffff:192.0.2.7        | 192.0.2.8
          @(http.request.headers["x-tag"][*] eq "red")    | any                     | all
          all(len(http.request.headers["x-tag"][*]) ge @) | 3                       | 4
          any(lower(http.request.headers.names[*]) eq @)  | "x-tag"                 | "X-Tag"
          all(not starts_with(http.request.uri.args["page"][*], @)) | "1"                     | "2"
          @ ssl                                           | not !                   | !
          not false and @                                 | true                    | false
          @                                               | true or true and false  | (true or true) and false
          @                                               | true xor true and false | (true xor true) and false
          @                                               | true || true ^^ true    | (true || true) ^^ true
          @                                               | true xor true xor true  | true && !true
          """)
  void operatorsTellTwoCasesApart(String template, String holds, String fails) {
    assertThat(holds(template.replace("@", holds))).isTrue();
    assertThat(holds(template.replace("@", fails))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http.request.headers[\"absent\"][0] eq \"\"",
        "http.request.headers[\"absent\"][0] ne \"a\"",
        "len(http.request.cookies[\"absent\"][0]) ge 0",
        "all(http.request.uri.args[\"absent\"][*] ne \"a\")",
        "ip.src.country ne \"DE\"",
        "http.response.code gt 0",
        "lookup_json_integer(http.host, \"a\") ne 1"
      })
  void aComparisonWithAMissingValueIsFalse(String expression) {
    assertThat(parse(expression).test(Requests.get("/"))).isFalse();
    assertThat(parse("not " + expression).test(Requests.get("/"))).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          @           | UNKNOWN
          not @       | UNKNOWN
          @ xor true  | UNKNOWN
          @ and false | NO
          @ or true   | YES
          """)
  void aCutBodyLeavesOpenWhatDependsOnIt(String template, Verdict verdict) {
    Request request = Requests.get("/");
    request.setBody(new Body(new byte[8], true, null));
    assertThat(
            parse(template.replace("@", "http.request.body.raw contains \"a\"")).evaluate(request))
        .isEqualTo(verdict);
  }

  @Test
  void anExpressionSaysWhatItReads() {
    Match match =
        parse("concat(http.user_agent, ip.src.country) eq \"a\" or http.response.code eq 1");
    assertThat(match.needs()).containsExactlyInAnyOrder(Need.COUNTRY, Need.RESPONSE);
    assertThat(match.headersRead()).containsExactly("user-agent");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " | ",
      textBlock =
          """
          ''                                  | 1  | expected a field
          http.hots eq "a"                    | 1  | did you mean http.host?
          ssl and cf.client.bot               | 9  | known only to Cloudflare
          ip.src.contry eq "DE"               | 1  | did you mean ip.src.country?
          ip.src in $cf.vpn                   | 12 | known only to Cloudflare
          ip.src in $ofice                    | 12 | did you mean office?
          ip.src in $verbs                    | 12 | in the list verbs, "put" is not an IP address
          ip.src eq "::1"                     | 11 | an address without quotes
          ip.src contains "1"                 | 8  | contains needs text
          ip.src in {::1, ::2}                | 15 | remove the comma
          ip.src in {::1                      | 15 | to close the set
          ip.src in ::1                       | 11 | a set in braces
          ip.src not in {::1}                 | 8  | not goes before the whole comparison
          http.host = "a"                     | 11 | write eq or ==
          http.host eq a                      | 14 | text in double quotes
          http.host eq “a”                    | 14 | straight double quotes
          http.host eq "a                     | 14 | this string never ends
          http.host eq r#"a"                  | 14 | this raw string never ends
          http.host contians "a"              | 11 | did you mean contains?
          http.host matches "("               | 19 | is not a regular expression
          http.host[0] eq "a"                 | 11 | is not an array
          http.response.code in {5..1}        | 24 | write 1..5
          http.request.headers eq "a"         | 22 | needs a name
          http.request.headers["a"] eq "b"    | 1  | add [0] for its first value
          http.request.headers["a"][*] eq "b" | 1  | put any(...) or all(...) around
          any(http.host eq "a")               | 5  | need an array with [*]
          lowr(http.host) eq "a"              | 1  | did you mean lower?
          cidr(ip.src, 33, 64) eq ::1         | 1  | write cidr(address, 0 to 32, 0 to 128)
          ssl eq true                         | 5  | write it alone
          ssl ssl                             | 5  | expected and, or, xor or the end
          (ssl                                | 5  | expected ")", but found the end
          """)
  void aMistakeNamesItsColumnAndTheFix(String expression, int column, String message) {
    assertThatThrownBy(() -> parse(expression))
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(
            ExpressionException.class, e -> assertThat(e.column()).isEqualTo(column));
  }

  private static boolean holds(String expression) {
    return parse(expression).test(Requests.full());
  }

  private static Match parse(String expression) {
    return Expressions.parse(expression, LISTS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      http.request.method eq "GET"                | is "GET", which equals "GET"
      http.request.method ne "GET"                | is "GET", which equals "GET"
      http.request.method in {"PUT" "POST"}       | which is not in {"POST" "PUT"}
      len(http.request.uri.path) gt 5             | is 2, which is at most 5
      http.request.uri.path strict wildcard "/b*" | which does not fit the strict wildcard "/b*"
      """)
  void explainsInPlainWords(String expression, String ending) {
    assertThat(Expressions.parse(expression, Map.of()).explain(Requests.get("/a")))
        .endsWith(ending);
  }
}
