package dev.headgate.rules.ruleset;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.HttpMessage;
import dev.headgate.testkit.ScriptedOrigin;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RuleSetProxyTest extends ProxyCase {
  @Test
  void aClientsOwnTagsAreDroppedEvenWithoutARuleSet() throws IOException {
    origin.serve("ok");
    send("GET /", "RoF-Tag-admin: 1", "rof_tag_admin: 1").read();

    assertThat(origin.served().get(0).headerLines()).noneMatch(line -> line.contains("admin"));
  }

  @Test
  void tagsAndSetHeadersReachTheUpstream() throws IOException {
    phases(
        "request: [[{do: [{tag: 'a b'}, {tag: 'seen$http_rof_tag_forged'}, {proxy-set-header: {X-User: $arg_u, Cookie: '', X-Id: $request_id}}]}]]");
    origin.serve("ok");
    HttpMessage answer =
        send("GET /?u=ann", "RoF-Tag-forged: 1", "X-User: root", "X_User: root", "Cookie: a=1")
            .read();
    HttpMessage seen = origin.served().get(0);

    assertThat(seen.headerLines())
        .contains("RoF-Tag-a%20b: 1", "RoF-Tag-seen: 1", "X-User: ann")
        .noneMatch(line -> line.matches(".*(forged|root|Cookie).*"));
    assertThat(seen.header("X-Id")).isEqualTo(answer.header("X-Request-Id"));
  }

  @Test
  void proxyPassGoesToItsUrlOrToTheServiceOfThatName() throws IOException {
    ScriptedOrigin other = closeLater(new ScriptedOrigin()).serve("other");
    deployWhole(
        """
        services: [{host: pool, upstreams: ['%s']}]
        ruleset:
          phases:
            request:
              - - {if: {match: [$uri, /a]}, then: {proxy-pass: '%s/v2/'}}
                - do: {proxy-pass: 'http://pool'}
        """
            .formatted(other.url(), other.url()));

    assertThat(send("POST /a?b", "Content-Length: 2").send("hi").read().body()).isEqualTo("other");
    assertThat(send("GET /c").read().body()).isEqualTo("other");
    assertThat(other.served())
        .extracting(seen -> seen.target() + " " + seen.header("Host") + " " + seen.body())
        .containsExactly("/v2/a?b 127.0.0.1:" + other.port() + " hi", "/c pool ");
  }

  @Test
  void connectCountsConnectionsNotRequestsAndClosesOneThatItRejects() throws IOException {
    deploy(
        "",
        "ruleset: {limits: {opened: {limit: 2, interval: 1h}}, phases: {connect: [[{if: {limit-break: opened}, then: {reject: 429}, else: {tag: new}}]]}}");
    origin.serve("ok");
    Wire kept = connect();
    for (int i = 0; i < 3; i++) {
      assertThat(kept.send(request("GET /")).read().status()).isEqualTo(200);
    }
    connect();
    Wire third = send("GET /");

    assertThat(third.read().status()).isEqualTo(429);
    assertThat(third.readToEnd()).isEmpty();
    assertThat(origin.served()).allMatch(seen -> "1".equals(seen.header("RoF-Tag-new")));
  }

  @Test
  void aDeployReachesAConnectionThatWasAlreadyAccepted() throws IOException {
    phases("connect: [[{do: accept}]]");
    origin.serve("ok");
    Wire kept = send("GET /");
    kept.read();
    phases("connect: [[{do: reject}]]");

    assertThat(kept.send(request("GET /")).read().status()).isEqualTo(403);
  }

  @Test
  void bodyDataSeesTheBodyAndTheUpstreamStillGetsIt() throws IOException {
    phases(
        "body-data: [[{if: {match-regex: [$request_body, /bad/]}, then: reject, else: {tag: read}}]]");
    origin.serve("ok");

    assertThat(send("POST /", "Content-Length: 5").send("a bad").read().status()).isEqualTo(403);
    send("POST /", "Transfer-Encoding: chunked").send("4\r\ngood\r\n0\r\n\r\n").read();
    send("GET /").read();
    assertThat(origin.served())
        .extracting(seen -> seen.body() + " " + seen.header("RoF-Tag-read"))
        .containsExactly("good 1", " null");
  }

  @ParameterizedTest
  @ValueSource(strings = {"proxy-response", "response-headers", "response-data", "response"})
  void aRejectionReplacesTheUpstreamsAnswer(String phase) throws IOException {
    for (String first : List.of("{tag: now}", "{wait: 20}")) {
      phases(
          phase
              + ": [[{if: {match: [$upstream_http_x_secret, 'yes']}, then: ["
              + first
              + ", {reject: {status: 404, body: 'was $status'}}]}]]");
      Wire client = send("GET /");
      called().sendHead("HTTP/1.1 200 Fine", "X-Secret: yes", "Content-Length: 9").send("secret");
      HttpMessage answer = client.read();

      assertThat(List.of(answer.startLine(), answer.body()))
          .containsExactly("HTTP/1.1 404 Not Found", "was 200");
      assertThat(answer.header("X-Secret")).isNull();
    }
  }

  @Test
  void aWebSocketHandshakeCanBeRejectedToo() throws IOException {
    phases("response: [[{do: reject}]]");
    Wire client = send("GET /", "Connection: Upgrade", "Upgrade: websocket");
    called()
        .sendHead("HTTP/1.1 101 Switching Protocols", "Connection: Upgrade", "Upgrade: websocket");

    assertThat(client.read().status()).isEqualTo(403);
  }

  @Test
  void status444HangsUp() throws IOException {
    phases("headers: [[{do: {reject: 444}}]]");

    assertThat(send("GET /").readToEnd()).isEmpty();
  }

  @Test
  void waitHoldsTheRequestAndHangingUpDoesNotSkipWhatFollows() throws IOException {
    deploy(
        "",
        "ruleset: {limits: {caught: {limit: 1, interval: 1h}}, phases: {request: [[{if: {match: [$uri, /trap]}, then: [{wait: 10m}, {flag: caught}]}, {if: {flag-check: caught}, then: reject, else: {reject: 404}}]]}}");
    Wire trapped = send("GET /trap");
    assertThat(origin.isCalled()).isFalse();
    assertThat(send("GET /").read().status()).isEqualTo(404);
    trapped.reset();

    await().until(() -> send("GET /").read().status() == 403);
  }

  @Test
  void matchSubrequestAsksTheUpstreamFirst() throws IOException {
    phases(
        "request: [[{do: {tag: t}}, {if: {match-subrequest: [{path: '/auth?u=$http_user', set-headers: {X-Why: $uri}}, {code: [200, 201], headers: {X-Ok: $http_user}, body: 'yes'}]}, then: {reject: 418}, else: {reject: 401}}]]");
    Wire client =
        send(
                "POST /page",
                "User: a&b",
                "RoF-Tag-forged: 1",
                "X-Forwarded-For: 192.0.2.1",
                "Content-Length: 1")
            .send("x");
    Wire upstream = origin.accept();
    HttpMessage asked = upstream.read();
    upstream.sendHead("HTTP/1.1 201 Created", "X-Ok: a&b", "Content-Length: 3").send("yes");

    assertThat(client.read().status()).isEqualTo(418);
    assertThat(asked.startLine()).isEqualTo("GET /auth?u=a%26b HTTP/1.1");
    assertThat(
            Stream.of(
                    "Host",
                    "User",
                    "X-Why",
                    "RoF-Tag-t",
                    "X-Forwarded-For",
                    "X-Forwarded-Uri",
                    "RoF-Tag-forged",
                    "Content-Length")
                .map(asked::header))
        .containsExactly("shop.test", "a&b", "/page", "1", "127.0.0.1", "/page", null, null);

    client.send(request("GET /page", "User: a&b"));
    upstream.read();
    upstream.sendHead("HTTP/1.1 200 OK", "X-Ok: a&b", "Content-Length: 2").send("no");
    assertThat(client.read().status()).isEqualTo(401);
  }

  @Test
  void aSubrequestThatBreaksAnswers502AndAnEndlessOneIsCutOff() throws IOException {
    phases(
        "request: [[{if: {match-subrequest: [/auth, 502]}, then: {reject: 418}, else: {reject: 401}}]]");
    Wire client = send("GET /");
    called().reset();
    assertThat(client.read().status()).isEqualTo(418);

    client.send(request("GET /"));
    Wire endless =
        called().sendHead("HTTP/1.1 200 OK", "Content-Length: 999999999").send("x".repeat(17_000));
    assertThat(client.read().status()).isEqualTo(401);
    assertThat(endless.readToEnd()).isEmpty();
  }

  @Test
  void theSubrequestActionDoesNotWait() throws IOException {
    ScriptedOrigin hook = closeLater(new ScriptedOrigin());
    phases(
        "request: [[{do: {subrequest: {path: '"
            + hook.url()
            + "/note', method: POST, forward-headers: false}}}]]");
    Wire client = send("GET /", "Cookie: a=1");
    called().send(ok("page"));

    assertThat(client.read().body()).isEqualTo("page");
    HttpMessage note = hook.accept().read();
    assertThat(note.startLine()).isEqualTo("POST /note HTTP/1.1");
    assertThat(note.header("Cookie")).isNull();
  }

  @Test
  void trackedRulesAreCountedAndLoggedOnesWrittenDown() throws IOException {
    deploy(
        "",
        "ruleset: {limits: {keyed: {limit: 1, interval: 1h}}, phases: {request: [[{name: watched, track-stats: true, log: true, key: $http_key, if: {limit-break: keyed}, then: reject}]]}}");
    origin.serve("ok");
    send("GET /a?token=hush", "Key: hush").read();
    send("GET /a", "Key: hush").read();

    assertThat(node.node().metrics().scrape())
        .contains(
            "headgate_ruleset_rule_runs_total{rule=\"watched\"} 2",
            "headgate_ruleset_rule_rejected_total{rule=\"watched\"} 1");
    Path log = node.node().dataDirectory().resolve("wafflex.log");
    await().until(() -> Files.exists(log) && Files.readAllLines(log).size() == 3);
    assertThat(Files.readString(log))
        .containsPattern(
            "\\d{4}/\\d\\d/\\d\\d [\\d:]{8} \\[info] \\d+#0: request rule \"watched\": #limit-break \"keyed\" is true \\(key \\w{16}, 2 of 1\\), client: 127.0.0.1, request: \"GET /a HTTP/1.1\"")
        .doesNotContain("hush");
  }

  private void phases(String table) {
    deploy("", "ruleset: {phases: {" + table + "}}");
  }
}
