package dev.headgate.admin.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Document;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RebaseTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          other fields merge | rules: [{id: a, x: 1, y: 1}] | rules: [{id: a, x: 2, y: 1}] | rules: [{id: a, x: 1, y: 3}] | rules: [{id: a, x: 2, y: 3}]
          the revision wins | global: {x: 1} | global: {x: 2} | global: {x: 3} | global: {x: 3}
          both add | {} | rules: [{id: a}] | rules: [{id: b}] | rules: [{id: b}, {id: a}]
          a removal wins | rules: [{id: a, x: 1}] | rules: [{id: a, x: 2}] | {} | {}
          an override revives nothing | rules: [{id: a}] | rules: [] | rules: [{id: a, override: {}}] | rules: []
          a new order stays | rules: [{id: a}, {id: b}] | rules: [{id: b}, {id: a}] | rules: [{id: a, x: 1}, {id: b}] | rules: [{id: b}, {id: a, x: 1}]
          a new rule stays in its place | rules: [{id: a}] | rules: [{id: n}, {id: a}] | rules: [{id: a, x: 1}] | rules: [{id: n}, {id: a, x: 1}]
          lists merge by entry | lists: {l: [1, 2]} | lists: {l: [1, 2, 3]} | lists: {l: [2, 4]} | lists: {l: [2, 4, 3]}
          conditions do not mix | rules: [{id: a, c: [1]}] | rules: [{id: a, c: [2]}] | rules: [{id: a, c: [3]}] | rules: [{id: a, c: [3]}]
          """)
  void aRevisionIsAppliedToTheDraft(
      String name, String deployed, String draft, String next, String expected) {
    assertThat(Rebase.of(parse(draft), parse(deployed), parse(next)))
        .as(name)
        .isEqualTo(parse(expected));
  }

  private static JsonNode parse(String yaml) {
    return Document.parse("", yaml.getBytes(UTF_8)).root();
  }
}
