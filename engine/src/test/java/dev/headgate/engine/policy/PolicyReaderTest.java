package dev.headgate.engine.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyReaderTest {
  @Test
  void reportsEveryProblemWithItsFileLineFieldAndFix() {
    String text =
        """
        rules:
          - name: a
            events: 3
            windw: 1m
          - name: b
            events: many
            window: 60
        """;
    assertThatThrownBy(() -> PolicyReader.read(Document.parse("p.yaml", text.getBytes(UTF_8))))
        .hasMessage(
            """
            p.yaml:2: rules[0].window: is missing; say over what time, as in window: 1m
            p.yaml:4: rules[0].windw: unknown field; did you mean "window"?
            p.yaml:6: rules[1].events: must be a whole number from 1 to 1,000,000,000, not "many"
            p.yaml:7: rules[1].window: 60 needs a unit, as in 60s or 60m""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      burst: 5                                  | burst: needs algorithm: token_bucket
      max_delay: 1s                             | max_delay: needs algorithm: token_bucket
      align: calendar                           | align: needs algorithm: fixed_window
      algorithm: concurrency                    | window: has no meaning
      algorithm: token_buckt                    | did you mean "token_bucket"?
      sync_steps: 2                             | sync_steps: needs sync: shared
      cost: 4                                   | cost: is more than the limit of 3
      key: ip                                   | did you mean "client_ip"?
      key: header                               | header needs a name
      key: "header:X Y"                         | is not a header name
      key: client_ip+                           | unknown key part ""
      priority: 1000                            | from 0 to 999
      enabled: maybe                            | must be true or false
      service: "http://a/"                      | is not a host pattern
      until: 2030-01-01                         | not a time with a zone
      override: {enabled: false}                | override.until: is missing
      response: {status: 200}                   | from 400 to 599
      response: {content_type: text/plain}      | needs a message
      headers: [github]                         | use one of: x_ratelimit, ietf
      when: ip.src in $nobody                   | when: column
      conditions: [{field: pth, operator: eq, value: /}] | conditions[0].field
      conditions: [{field: path, operator: regex, value: "("}] | conditions[0].value
      conditions: [{field: path, operator: eq}] | conditions[0].value
      """)
  void refusesARuleThatWouldNotDoWhatItSays(String fields, String message) {
    assertInvalid("rules: [{name: a, events: 3, window: 1m, " + fields + "}]", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      [1]                                               | a policy is a mapping
      {version: 2, future: x}                           | newer than this Headgate
      rule: []                                          | did you mean "rules"?
      rules: {name: a}                                  | must be a list
      rules: [a]                                        | must be a rule
      rules: [{name: a}]                                | events: is missing
      rules: [{name: a, action: block, events: 1}]      | window: is missing
      rules: [{name: a, action: block, cost: 2}]        | has no effect without a limit
      rules: [{name: a, events: 1, window: 1mo}]        | a month needs
      rules: [{name: a, events: 1, window: 0s}]         | more than zero
      rules: [{name: a, action: block}, {name: a, action: allow}] | rules[1].name: duplicate
      rules: [{id: x, name: a, action: block}, {id: x, name: b, action: allow}] | rules[1].id: duplicate
      rules: [{name: a, counter: c, events: 1, window: 1m}, {name: b, counter: c, events: 1, window: 1h}] | share a counter
      global: {jitter: 2}                               | from 0 to 1
      global: {trusted_proxies: [10.0.0.0/33]}          | trusted_proxies[0]
      global: {cors_origins: [example.com]}             | is not an origin
      services: [{host: a, upstreams: ["http://a/v1"]}] | takes no path
      services: [{host: a, upstreams: ["a:80"]}]        | not an http or https URL
      services: [{host: a}, {host: "A:80"}]             | an earlier service has this host
      tests: [{request: GET /, expect: denied}]         | tests[0].expect
      """)
  void refusesOtherMistakes(String policy, String message) {
    assertInvalid(policy, message);
  }

  @Test
  void anUpstreamsNameMayHaveAnUnderscore() {
    assertThat(Service.parseUpstream("HTTP://my_app_1:3000/")).hasToString("http://my_app_1:3000");
  }

  @Test
  void anUpstreamsPasswordStaysOutOfTheError() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Service.parseUpstream("http://me:hunter2@a"))
        .withMessageNotContaining("hunter2");
  }

  @Test
  void acceptsTheBlanksThatOtherToolsExport() {
    Rule rule =
        PolicyReader.read(
                """
        {"rules": [{"id": "", "name": "a", "action": "", "group_operator": "", "conditions": null, "events": "3", "window": "1m"}]}""")
            .rules()
            .get(0);
    assertThat(rule.action()).isEqualTo(Action.DENY);
    assertThat(rule.quota().describe()).isEqualTo("3 per 1m (sliding_window)");
  }

  @Test
  void findsARuleByIdOrNameUnlessThatIsAmbiguous() {
    List<Rule> rules =
        PolicyReader.read(
                "rules: [{name: a, service: x.test, action: block}, {name: a, service: y.test, action: block}, {name: b, action: block}]")
            .rules();
    assertThat(RuleNames.find(rules, "y.test/a")).contains(rules.get(1));
    assertThat(RuleNames.find(rules, rules.get(0).id())).contains(rules.get(0));
    assertThat(RuleNames.find(rules, "b")).contains(rules.get(2));
    assertThat(RuleNames.find(rules, "c")).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RuleNames.find(rules, "a"))
        .withMessageContaining("x.test/a, y.test/a");
  }

  @Test
  void aShorthandIsAPolicy() {
    assertThat(PolicyReader.read(LimitShorthand.document("5/s")).rules().get(0).quota().describe())
        .startsWith("5 per 1s");
    for (String bad : List.of("100", "100/", "0/1m", "100/60", "100/soon")) {
      assertThatIllegalArgumentException().isThrownBy(() -> LimitShorthand.document(bad));
    }
  }

  private static void assertInvalid(String policy, String message) {
    assertThatThrownBy(() -> PolicyReader.read(policy))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(message);
  }
}
