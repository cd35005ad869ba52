package dev.headgate.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.match.ConditionException;
import dev.headgate.engine.match.Conditions;
import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.request.Requests;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is written, it compiles to something that runs, or it gets a message of our own. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HostileInputTest {
  private static final List<String> VALID =
      List.of(
          "not ( ssl or ip.src in { 10.0.0.0/8 ::1..::9 } ) xor http.response.code ge 400",
          "any ( lower ( http.request.headers [ \"x-tag\" ] [ * ] ) matches r#\"^a\"# )",
          "starts_with ( substring ( concat ( http.host , \"a\" , 1 ) , -3 , 9 ) , \"a\" )",
          "lookup_json_integer ( url_decode ( http.request.body.raw , \"r\" ) , \"a\" , 0 ) lt 5",
          "len ( concat ( http.request.headers.names , http.request.cookies [ \"sid\" ] ) ) in $ list",
          "to_string ( cidr ( ip.src , 8 , 64 ) ) eq \"a\" and http.request.uri.folded_path wildcard \"/a*\"");
  private static final List<String> VALUE_PIECES =
      List.of(
          "(",
          ")",
          "[",
          "]",
          "{",
          "}",
          "{2}",
          "{9,",
          "\\",
          "\\Q",
          "\\x{",
          "\\p{",
          "(?i)",
          "[:",
          "^",
          "*",
          "?",
          "|",
          ",",
          ":",
          "::",
          "..",
          "/",
          "%",
          "\"",
          "-",
          "a",
          "1",
          "10.0.0.1",
          " ",
          "世",
          "\u1c80",
          "\ud800");

  private final Random random = new Random(1);

  @Test
  void mutatedExpressions() {
    List<String> words = List.of(String.join(" ", VALID).split(" ", -1));
    int compiled = 0;
    for (int i = 0; i < 30_000; i++) {
      List<String> tokens = new ArrayList<>(List.of(pick(VALID).split(" ", -1)));
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        tokens.set(random.nextInt(tokens.size()), random.nextInt(8) == 0 ? value() : pick(words));
      }
      String source = String.join(" ", tokens);
      try {
        run(Expressions.parse(source, Map.of("list", NamedList.of(List.of("1")))));
        compiled++;
      } catch (ExpressionException refused) {
        assertThat(refused.column()).as(source).isBetween(1, source.length() + 1);
        assertClear(refused, source);
      } catch (RuntimeException crash) {
        throw new AssertionError(source, crash);
      }
    }
    assertThat(compiled).isGreaterThan(300);
  }

  @Test
  void randomConditions() {
    List<String> fields =
        List.of("ip", "path", "host", "header", "query", "user_agent", "response_status");
    List<String> operators =
        List.of("eq", "neq", "in", "begins_with", "ends_with", "regex", "regex", "ip_match");
    int compiled = 0;
    for (int i = 0; i < 30_000; i++) {
      String value = value();
      try {
        run(Conditions.compile(pick(fields), pick(operators), value));
        compiled++;
      } catch (ConditionException refused) {
        assertClear(refused, value);
      } catch (RuntimeException crash) {
        throw new AssertionError(value, crash);
      }
    }
    assertThat(compiled).isGreaterThan(3_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "not (", "lower(", "concat(\"a\", "})
  void deepNestingIsRefused(String opener) {
    assertThatThrownBy(() -> Expressions.parse(opener.repeat(10_000), Map.of()))
        .hasMessageContaining("nest more than 64 deep");
  }

  @ParameterizedTest
  @ValueSource(strings = {"not not ", "ssl and ", "ssl or ", "ssl xor "})
  void longChainsNeedNoStack(String link) {
    Match match = Expressions.parse(link.repeat(20_000) + "ssl", Map.of());
    assertThat(match.test(Requests.full())).isTrue();
    run(match);
  }

  @ParameterizedTest
  @ValueSource(strings = {"(", "a?", "(a|b)*", "(|)", "()"})
  void theLargestPatternsThatAreAcceptedRun(String piece) {
    for (int count = 10; count < 10_000; count += count / 2) {
      String pattern = piece.repeat(count) + (piece.equals("(") ? ")".repeat(count) : "");
      try {
        run(Conditions.compile("path", "regex", pattern));
      } catch (ConditionException refused) {
        assertThat(refused).hasMessageContaining("too large");
      }
    }
  }

  private static void run(Match match) {
    assertThat(match.explain(Requests.full())).isNotBlank();
    assertThat(match.explain(Requests.get("/"))).isNotBlank();
  }

  private static void assertClear(RuntimeException refused, String source) {
    assertThat(refused.getMessage())
        .as(source)
        .hasSizeGreaterThan(15)
        .doesNotContain("Exception", "java.", "null", "fromIndex");
  }

  private String value() {
    return Stream.generate(() -> pick(VALUE_PIECES))
        .limit(random.nextInt(7))
        .collect(Collectors.joining());
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
