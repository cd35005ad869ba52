package dev.headgate.engine.ruleset;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.lint.Lint;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleSetReaderTest {
  @Test
  void readsEitherSpellingAndNamesGivenInPlace() {
    RuleSet rules =
        read(
            """
            { // as people write it
              name: 'site',
              limiters: {rate: {name: 'rate', interval: '1M 2d', limit: 9, sync_steps: 2},},
              phases: {headers: ['inner'], request: ['outer', {name: 'inner', unordered: true, rules: ['shared', 'own']}, []]},
              lists: {outer: [{name: 'own', always: {accept: {}}, /* why not */ 'track-stats': true}]},
              rules: {shared: {if: {'#limit-break': 'rate'}, then: [{wait: 5}, "#reject"]}}
            }""");

    assertThat(rules.in(Phase.REQUEST))
        .extracting(entry -> entry.list() + "/" + entry.rule().name())
        .containsExactly("outer/own", "inner/shared", "inner/own");
    assertThat(rules.trackedRuleNames()).containsExactly("own");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {if: 'true'}                                           | then: is missing
          {if: 'true', do: 'accept'}                             | exactly one of
          {do: 'accept', else: 'reject'}                         | belongs with if
          {do: '#rejct'}                                         | did you mean "reject"?
          {do: '#true'}                                          | is not an action
          {do: {tag: 'a', reject: 404}}                          | a mapping of one name
          {do: {reject: 200}}                                    | 400
          {do: {flag: 'rat'}}                                    | did you mean "rate"?
          {do: {wait: '1h'}}                                     | 10m at most
          {do: {'proxy-pass': 'http://$http_host/'}}             | no request can choose the host
          {do: {'proxy-pass': 'http://a.test$arg_x'}}            | no request can choose the host
          {do: {'proxy-pass': 'http://a.test:$arg_port/'}}       | no request can choose the host
          {do: {subrequest: '$arg_url'}}                         | no request can choose the host
          {do: {'proxy-pass': '/path'}}                          | needs a server
          {do: {'proxy-set-header': {'X-$arg_x': '1'}}}          | cannot have variables
          {do: {'proxy-set-header': {'Content-Length': '1'}}}    | cannot be set
          {if: {match: ['a']}, then: []}                         | two or more
          {if: {'match-regex': ['a', '/(?=a)/']}, then: []}      | not a regular expression
          {if: {'flag-check': {name: 'rate', increment: 1}}, then: []} | has no effect
          {switch: [['true']]}                                   | must be a pair
          'nobody'                                               | there is no rule "nobody"
          {name: 'a', do: []}, {name: 'a', do: []}               | is taken by
          """)
  void aFaultInARuleIsNamedWithItsLine(String rule, String message) {
    assertThatThrownBy(
            () ->
                read(
                    "{limits: {rate: {limit: 2, interval: 1}},\nphases: {request: [[\n"
                        + rule
                        + "\n]]}}"))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining("line 3: ruleset.phases.request[0][")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {phases: {requets: []}}                                  | did you mean "request"?
          {phases: {request: ['none']}}                            | there is no list "none"
          {phases: {request: [{do: 'accept'}]}}                    | put it in [ ]
          {limits: {a: {limit: 1}}}                                | interval: is missing
          {limits: {a: {limit: 1, interval: 0}}}                   | more than zero
          {limits: {a: {limit: 1, interval: 1, burst: 'a'}}}       | must not lead back
          {limits: {a: {limit: 1, interval: 1, burst_expire: 1}}}  | needs a burst
          {limits: {a: {name: 'b', limit: 1, interval: 1}}}        | must be "a"
          {limits: {}, limiters: {}}                               | keep one
          []                                                       | must be a mapping
          """)
  void soIsAFaultElsewhere(String ruleSet, String message) {
    assertThatThrownBy(() -> read(ruleSet))
        .isInstanceOf(InvalidDocumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void warnsOfWhatCannotWork() {
    Policy policy =
        PolicyReader.read(
            """
            rules: [{name: own, events: 1, window: 1s}]
            ruleset:
              limits: {idle: {limit: 1, interval: 1}}
              rules: {spare: {do: []}}
              phases:
                connect: [[{do: {tag: $host}}]]
                request: [[{do: {tag: $remote_adr$1$status}}, {name: all, do: accept}, {do: reject}]]
            """);

    assertThat(Lint.warnings(policy, Instant.EPOCH))
        .extracting(Problem::message)
        .containsExactlyInAnyOrder(
            "the variable $remote_adr is unknown, and so is empty; did you mean $remote_addr?",
            "no rule uses this limit",
            "this rule is in no list, so it never runs",
            "$host is still empty in the phase connect",
            "$1 is empty, since no #match-regex comes before it",
            "$status is still empty in the phase request",
            "accepts every request that gets here, so the policy's own rules and tiers never apply",
            "never runs, because \"all\" ends every request first");
  }

  private static RuleSet read(String ruleSet) {
    return requireNonNull(PolicyReader.read("{\"ruleset\": " + ruleSet + "}").ruleSet());
  }
}
