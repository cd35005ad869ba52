package dev.headgate.engine.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.expression.Expressions;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.request.Requests;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MatchIndexTest {
  private static final List<String> SERVICES =
      List.of("*", "*", "a.test", "*.test", "*.a.test", "a.*", "b.a.*");
  private static final List<String> HOSTS =
      List.of("a", "a.test", "b.a.test", "c.b.a.test", "b.test", "other");
  private static final List<String> PIECES =
      List.of("/", "/", "/", "a", "a", "A", "b", "É", "İ", "ı", "𐐀", "x".repeat(199));
  private static final List<String> ON_PATH =
      List.of(
          "eq \"@\"",
          "ne \"@\"",
          "in {\"@\" \"/b\"}",
          "starts_with \"@\"",
          "ends_with \"@\"",
          "wildcard \"@*\"",
          "strict wildcard \"@\"",
          "matches \"^@\"",
          "matches \"^@?$\"",
          "matches \"^@*b\"",
          "matches \"^@{0}\"",
          "matches \"^@|b\"");

  @Property(tries = 150, seed = "1")
  void neverLosesOrReordersAMatchingEntry(@ForAll long seed) {
    Random random = new Random(seed);
    List<MatchIndex.Entry<Integer>> entries =
        IntStream.range(0, 1 + random.nextInt(random.nextInt(5) == 0 ? 400 : 20))
            .mapToObj(i -> entry(i, pick(random, SERVICES), expression(random, 2)))
            .toList();
    MatchIndex<Integer> index = MatchIndex.of(entries);
    for (int i = 0; i < 60; i++) {
      Request request =
          Requests.get(
              path(random) + pick(random, List.of("", "", "/", ";p", "/../a")),
              "Host: " + pick(random, HOSTS));
      assertThat(
              index.candidates(request).stream()
                  .map(entries::get)
                  .filter(entry -> entry.match().test(request))
                  .toList())
          .isEqualTo(
              entries.stream()
                  .filter(
                      entry -> entry.host().matches(request.host()) && entry.match().test(request))
                  .toList());
    }
  }

  /** The lint tells users that a rule is dead or shadowed, so it must never be wrong. */
  @Property(tries = 2_000, seed = "2")
  void whatTheAnalysisProvesIsTrue(@ForAll long seed) {
    Random random = new Random(seed);
    Match a = Expressions.parse(expression(random, 2), Map.of());
    Match b = Expressions.parse(expression(random, 1), Map.of());
    boolean never = Analysis.neverMatches(a, HostPattern.ANY).isPresent();
    boolean implies = Analysis.implies(a, b);
    for (int i = 0; i < 100 && (never || implies); i++) {
      Request request = Requests.get(path(random), "Host: " + pick(random, HOSTS));
      assertThat(a.test(request) && (never || !b.test(request)))
          .as("%s, %s, %s", a, b, request.target())
          .isFalse();
    }
  }

  @Test
  void leavesOutEntriesForOtherHostsAndPaths() {
    MatchIndex<Integer> index =
        MatchIndex.of(
            IntStream.range(0, 1000)
                .mapToObj(
                    i ->
                        entry(
                            i,
                            "h" + i % 10 + ".test",
                            "starts_with(http.request.uri.path, \"/" + i / 10 + "/\")"))
                .toList());
    assertThat(index.candidates(Requests.get("/42/a", "Host: h7.test"))).containsExactly(427);
  }

  private static MatchIndex.Entry<Integer> entry(int value, String service, String expression) {
    return new MatchIndex.Entry<>(
        value, HostPattern.parse(service), Expressions.parse(expression, Map.of()));
  }

  private static String expression(Random random, int depth) {
    return switch (random.nextInt(depth == 0 ? 5 : 9)) {
      case 0 -> "http.host in {\"%s\" \"%s\"}".formatted(pick(random, HOSTS), pick(random, HOSTS));
      case 1, 2 -> "http.request.uri.path " + pick(random, ON_PATH).replace("@", path(random));
      case 3, 4 ->
          "http.request.uri.folded_path "
              + pick(random, ON_PATH).replace("@", path(random).replaceAll("/+", "/"));
      case 5 -> "not " + expression(random, depth - 1);
      default ->
          "(%s %s %s)"
              .formatted(
                  expression(random, depth - 1),
                  pick(random, List.of("and", "or", "xor")),
                  expression(random, depth - 1));
    };
  }

  private static String path(Random random) {
    return random
        .ints(random.nextInt(4), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(Collectors.joining("", "/", ""));
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
