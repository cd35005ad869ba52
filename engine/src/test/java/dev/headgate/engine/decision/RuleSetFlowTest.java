package dev.headgate.engine.decision;

import static dev.headgate.engine.decision.RuleSetCase.gate;
import static dev.headgate.engine.decision.RuleSetCase.policy;
import static dev.headgate.engine.decision.RuleSetCase.tags;
import static dev.headgate.engine.decision.RuleSetCase.upstreamHeaders;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.ruleset.Location;
import dev.headgate.engine.ruleset.Phase;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleSetFlowTest {
  private static final Headers NONE = Headers.of(List.of());

  @Test
  void eachFormTakesOneBranch() {
    Gate gate =
        gate(
            "",
            "if: {match: ['$uri', '/a', '/$arg_x']}, then: {tag: 'then'}, else: {tag: 'else'}",
            "'if-all': ['true', {any: ['false', {all: [{'tag-check': 'then'}]}]}], then: {tag: 'all'}",
            "switch: [['#false', {tag: 'first'}], [{'tag-check': 'else'}, {tag: 'second'}], ['#true', {tag: 'default'}]]",
            "always: [{tag: 'gone'}, {'tag-reset': 'gone'}]");

    assertThat(tags(gate.send("GET /a?x=a"))).containsExactly("then", "all", "default");
    assertThat(tags(gate.send("GET /a?x=b"))).containsExactly("else", "second");
  }

  @Test
  void aFinalActionFinishesItsOwnListOfActionsAndNoMore() {
    Decision decision =
        gate(
                "",
                "name: 'no', do: [{reject: {status: 404, body: '<$uri>'}}, {tag: 'after'}, 'accept']",
                "do: {tag: 'never'}")
            .send("GET /x");

    assertThat(tags(decision)).containsExactly("after");
    Refusal refusal = decision.refusal("id");
    assertThat(List.of(refusal.status(), refusal.contentType(), new String(refusal.body(), UTF_8)))
        .containsExactly(404, "text/plain; charset=utf-8", "</x>");
    assertThat(requireNonNull(decision.ruleSetRun()).figures())
        .containsEntry("rof_request_rules", 1)
        .containsEntry("rof_request_rules_percent", 50)
        .containsEntry("rof_request_final_rule", "no")
        .containsEntry("rof_request_final_list", "request[0]")
        .containsEntry("rof_request_final_phase", "request");
  }

  @Test
  void phasesRunInOrderWhateverTheOrderInTheFile() {
    List<String> all = Arrays.stream(Phase.values()).map(Phase::toString).toList();
    String table =
        all.stream()
            .sorted()
            .map(phase -> "'%s': [[{do: {tag: '%s'}}]]".formatted(phase, phase))
            .collect(Collectors.joining(","));
    Gate gate = new Gate(policy("", table));
    Request request = gate.request("POST https://example.com/");
    request.setBody(new Body(new byte[] {1}, false, null));
    Decision whole = gate.simulation.decide(gate.policy, request, 0);
    whole.settle(200, NONE, () -> {});
    Decision plain = gate.send("GET http://example.com/");
    plain.settleFailed(502);

    assertThat(tags(whole)).isEqualTo(all);
    assertThat(tags(plain))
        .containsExactly(
            "connect", "headers", "request", "response-headers", "response-data", "response");
  }

  @Test
  void theRuleSetComesAfterAccessListsAndBeforeRules() {
    Gate gate =
        new Gate(
            """
            access: {allow: [192.0.2.99]}
            rules: [{name: tagged, action: block, when: 'any(http.request.headers["rof-tag-odd"][*] eq "1")'}]
            ruleset:
              phases:
                headers:
                  - - {if: {match: [$arg_odd, 1]}, then: {tag: odd}}
                    - switch:
                        - [{match: [$uri, /no]}, {reject: 418}]
                        - [{match: [$uri, /yes]}, accept]
                        - [{match: [$uri, /other]}, {proxy-pass: "http://127.0.0.1:1"}]
            """);

    assertThat(
            Stream.of("/no", "/?odd=1", "/yes?odd=1", "/other?odd=1")
                .map(path -> gate.status("GET " + path)))
        .containsExactly(418, 403, 200, 403);
    assertThat(gate.status("GET /", "RoF-Tag-odd: 1")).isEqualTo(200);
    assertThat(gate.from("192.0.2.99").status("GET /no")).isEqualTo(200);
  }

  @Test
  void aRejectedResponseStillFreesItsConcurrencySlot() {
    Gate gate =
        new Gate(
            """
            rules: [{name: one, algorithm: concurrency, events: 1}]
            ruleset: {phases: {response: [[{if: {match: [$status, 500]}, then: {reject: 404}}]]}}
            """);
    Decision decision = gate.send("GET /");
    decision.settle(500, NONE, () -> {});
    decision.release();

    assertThat(decision.status()).isEqualTo(404);
    assertThat(gate.status("GET /")).isEqualTo(200);
  }

  @Test
  void aRegularExpressionTakesVariablesLiterallyAndKeepsItsGroups() {
    Gate gate =
        gate(
            "", "if: {'match-regex': ['$uri', '/^/$http_user/([a-z]+)$/i']}, then: {tag: 'in-$1'}");

    assertThat(tags(gate.send("GET /ann/Mail", "User: ann"))).containsExactly("in-Mail");
    assertThat(tags(gate.send("GET /ann/Mail", "User: .*"))).isEmpty();
    assertThat(tags(gate.send("GET /ann/Mail", "User: ("))).isEmpty();
  }

  @Test
  void textFromARequestCannotAddAHeaderLine() {
    Decision decision =
        gate("", "do: [{tag: '$uri'}, {'proxy-set-header': {'X-Path': '$uri'}}]")
            .send("GET /a%0d%0aEvil:%201");

    assertThat(upstreamHeaders(decision))
        .containsOnly(
            Map.entry("RoF-Tag-%2Fa%0D%0AEvil%3A%201", "1"), Map.entry("X-Path", "/a  Evil: 1"));
  }

  @ParameterizedTest
  @CsvSource({
    "'', /a/../b%20c?q=%zz",
    "/v2/, /v2/b%20c?q=%zz",
    "/fixed, /fixed?q=%zz",
    "/fixed?own, /fixed?own",
    "$request_uri, /a/../b%20c?q=%zz",
    "/x$uri, /x/b%20c",
    "/u/$http_user?q=$arg_q, /u/a%2F%3F%20%40b?q=%zz"
  })
  void proxyPassWorksOutTheTarget(String path, String target) {
    Decision decision =
        gate("", "do: {'proxy-pass': 'http://127.0.0.1:1" + path + "'}")
            .send("GET /a/../b%20c?q=%zz", "User: a/? @b");
    Location location = requireNonNull(requireNonNull(decision.ruleSetRun()).changes().upstream());

    assertThat(location.server()).hasToString("http://127.0.0.1:1");
    assertThat(location.passedTarget(decision.request())).isEqualTo(target);
  }

  @Test
  void aVeryLongRuleNeedsNoDeepStack() {
    String conditions = "{'limit-check': 'rate'},".repeat(20_000);

    assertThat(
            gate(
                    "rate: {limit: 5, interval: 1}",
                    "'if-any': [" + conditions + "'true'], then: 'reject'")
                .status("GET /"))
        .isEqualTo(403);
  }

  @Test
  void explainTellsEachStep() {
    Gate gate =
        gate(
            "rate: {limit: 5, interval: 1}",
            "name: 'r', key: '$http_user', if: {'limit-break': 'rate'}, then: 'reject', else: {tag: 'ok'}");

    assertThat(Explanation.of(gate.policy, gate.request("GET /", "User: ann"), 0).ruleSetLog())
        .containsExactly(
            "request, r: #limit-break \"rate\" is false (key \"ann\", 1 of 5)",
            "request, r: #tag \"ok\"");
  }
}
