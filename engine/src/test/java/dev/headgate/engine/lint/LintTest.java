package dev.headgate.engine.lint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.document.Problem;
import dev.headgate.engine.policy.PolicyReader;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LintTest {
  private static List<Problem> warnings(String policy) {
    return Lint.warnings(
        PolicyReader.read(policy.replace("LIMIT", "events: 1, window: 1m")),
        Instant.parse("2030-01-01T00:00:00Z"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      global: {trusted_proxies: [0.0.0.0/1, 128.0.0.0/1]}                                        | covers everyone
      global: {client_ip_header: X-Real-IP}                                                      | there are none
      rules: [{name: a, LIMIT, conditions: [{field: path, operator: eq, value: login}]}]         | leading slash
      rules: [{name: a, LIMIT, when: 'http.request.method eq "GET" and http.request.method eq "PUT"'}] | can never match
      rules: [{name: a, LIMIT, priority: 1}, {name: b, action: allow}]                           | shadowed by the allow rule "b"
      rules: [{name: a, LIMIT, service: a.test}]                                                 | another Host header
      rules: [{name: a, LIMIT, when: 'http.host eq "a.test"'}]                                   | another Host header
      {services: [{host: a.test, upstreams: "http://u"}, {host: b.test, upstreams: "http://u"}], rules: [{name: a, LIMIT, service: a.test}]} | Host: b.test
      rules: [{name: a, LIMIT, when: 'ip.src.country eq "NO"'}]                                  | reads the country
      rules: [{name: a, LIMIT, until: "2020-01-01T00:00:00Z"}]                                   | lapsed
      rules: [{name: a, LIMIT, key: "header:X-Forwarded-For"}]                                   | make up
      """)
  void warnsOfALikelyMistake(String policy, String message) {
    assertThat(warnings(policy)).singleElement().asString().contains(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rules: [{name: a, LIMIT}, {name: b, action: allow}]",
        "rules: [{name: b, action: allow, when: 'ip.src in {10.0.0.0/8}'}, {name: a, LIMIT}]",
        "{services: [{host: a.test, upstreams: 'http://a'}, {host: b.test, upstreams: 'http://b'}], rules: [{name: a, LIMIT, service: a.test}]}",
        "rules: [{name: others, action: block, when: 'http.host ne \"a.test\"'}, {name: a, LIMIT, service: a.test}]"
      })
  void isQuietAboutASoundPolicy(String policy) {
    assertThat(warnings(policy)).isEmpty();
  }
}
