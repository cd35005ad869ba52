package dev.headgate.cli.events;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.events.Times;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventsApiTest extends EventsCase {
  private static final String EVERY_KIND =
      """
      rules:
        - {name: watch, when: 'http.request.uri.path eq "/watch"', action: log_only, events: 1, window: 1h}
        - {name: api, when: 'http.request.uri.path eq "/api"', key: 'header:X-Key', events: 1, window: 1h}
        - {name: login, when: 'http.request.uri.path eq "/login"', events: 1, window: 1h, ban: 1h}
        - {name: wall, when: 'http.request.uri.path eq "/wall"', action: block}
        - {name: puzzle, when: 'http.request.uri.path eq "/puzzle"', action: challenge}
        - {name: idle, when: 'http.request.uri.path eq "/idle"', events: 1, window: 1h}
      """;
  private static final String BLOCK_ALL = "rules: [{name: wall, action: block}]";

  @Test
  void everyKindOfEventReachesTheApiTheMetricsAndTheLogs() throws IOException {
    start(EVERY_KIND);
    Stream.of("/watch", "/watch", "/login", "/login", "/login", "/wall", "/puzzle")
        .forEach(path -> send(path, "192.0.2.1"));
    send("/api", "192.0.2.2", "X-Key", "hunter2");
    String id =
        send(
                "/api?token=hunter2&page=3",
                "192.0.2.2",
                "X-Key",
                "hunter2",
                "X-Country",
                "DE",
                "User-Agent",
                "tester")
            .headers()
            .firstValue("X-Request-Id")
            .orElseThrow();

    JsonNode summary = awaitSummary(6, 4);
    assertThat(
            fields(
                List.of(summary),
                "blocked_events",
                "logged_events",
                "rate_limited",
                "policy_events",
                "banned",
                "challenged",
                "unique_clients",
                "sampled"))
        .containsExactly("5 1 2 1 1 1 2 false");
    assertThat(fields(summary.path("top_clients"), "client", "count"))
        .containsExactly("192.0.2.1 5", "192.0.2.2 1");
    assertThat(fields(summary.path("top_countries"), "country", "count")).containsExactly("DE 1");
    assertThat(fields(summary.path("top_rules"), "rule_name", "count")).startsWith("login 2");
    assertThat(fields(summary.path("service_breakdown"), "service", "total", "blocked"))
        .containsExactly("127.0.0.1 6 5");
    assertThat(
            fields(
                json("/api/events").path("events"),
                "rule_name",
                "event_type",
                "action",
                "response_status",
                "is_blocked"))
        .containsExactly(
            "api rate_limited deny 429 true",
            "puzzle challenged challenge 403 true",
            "wall policy_block block 403 true",
            "login banned deny 429 true",
            "login rate_limited deny 429 true",
            "watch logged log_only 201 false");
    JsonNode found = json("/api/events?request_id=" + id).path("events");
    assertThat(fields(found, "uri", "path", "user_agent", "country", "node", "client_ip"))
        .containsExactly("/api?token=***&page=3 /api tester DE edge 192.0.2.2");
    assertThat(found.at("/0/key").asText()).matches("[0-9a-f]{16}");
    assertThat(json("/api/rate-rules/hits").at("/idle/sparkline"))
        .hasSize(24)
        .allMatch(count -> count.asInt() == 0);

    assertThat(call("/metrics").body())
        .contains(
            "headgate_decisions_total{action=\"deny\",outcome=\"banned\",rule=\"login\",service=\"*\"} 1.0",
            "headgate_decision_duration_seconds_count 9",
            "headgate_upstream_duration_seconds_count 4",
            "headgate_policy_revision 1.0",
            "headgate_degraded 0.0",
            "headgate_precision_losses_total",
            "headgate_keys_held");
    assertThat(
            fields(
                List.of(json("/waf_metrics")),
                "total_requests",
                "blocked_requests",
                "allowed_requests",
                "rate_limiter_requests",
                "rate_limiter_blocked_requests",
                "rule_hits/login"))
        .containsExactly("9 5 4 7 2 2");
    assertThat(
            fields(
                List.of(json("/rate-limit/stats")),
                "ip_limiters",
                "account_limiters",
                "blacklisted_ips",
                "enabled"))
        .containsExactly("2 0 0 true");
    HTTP.sendAsync(
            adminRequest("/metrics").setHeader("Authorization", "Bearer hunter2").build(),
            HttpResponse.BodyHandlers.discarding())
        .join();

    node.close();
    assertThat(fields(lines("data/audit.jsonl"), "kind"))
        .contains("policy_deployed", "sign_in_failed")
        .filteredOn("violation"::equals)
        .hasSize(6);
    assertThat(fields(lines("access.jsonl"), "request/uri", "status", "rule_name"))
        .hasSize(9)
        .contains("/watch 201 ", "/watch 201 watch", "/api?token=***&page=3 429 api");
    assertThat(fields(lines("access.jsonl"), "status", "size")).contains("201 4");
    for (String file : List.of("access.jsonl", "data/audit.jsonl", "data/events.db")) {
      assertThat(Files.readString(folder.resolve(file), ISO_8859_1))
          .as(file)
          .doesNotContain("hunter2");
    }
  }

  @Test
  void rangesBucketsAndPagesFollowTheClock() throws IOException {
    start(BLOCK_ALL);
    for (int i = 0; i < 5; i++) {
      send("/" + i, "192.0.2.1");
      awaitSummary(i + 1, 0);
      skippedMicros.addAndGet(i < 2 ? 150 * Times.MINUTE : 0);
    }

    assertThat(json("/api/summary?hours=1").path("total_events").asInt()).isEqualTo(3);
    assertThat(json("/api/rate-rules/hits?hours=4").at("/wall/sparkline")).hasToString("[0,1,0,3]");
    assertThat(json("/api/rate-rules/hits?hours=8&buckets=2").at("/wall/sparkline"))
        .hasToString("[1,4]");
    assertThat(
            json("/api/summary").path("events_by_hour").findValuesAsText("count").stream()
                .mapToInt(Integer::parseInt)
                .sum())
        .isEqualTo(5);
    for (String range :
        List.of(
            "hours=6",
            "hours=720",
            "hours=0",
            "hours=24&buckets=7",
            "start=2020-01-01T00:00:00%2B02:00")) {
      JsonNode timeline = json("/api/summary?" + range).path("timeline");
      assertThat(timeline.size()).as(range).isBetween(4, 121);
      assertThat(timeline.findValues("blocked").stream().mapToInt(JsonNode::asInt).sum())
          .as(range)
          .isEqualTo(5);
    }

    JsonNode first = json("/api/events?limit=2&offset=1");
    assertThat(first.path("total").asInt()).isEqualTo(5);
    assertThat(fields(first.path("events"), "uri")).containsExactly("/3", "/2");
    JsonNode rest = json("/api/events?limit=2&before=" + first.path("next").asText());
    assertThat(fields(rest.path("events"), "uri")).containsExactly("/1", "/0");
    assertThat(rest.path("next").isNull()).isTrue();
    String range =
        "?start="
            + rest.at("/events/0/timestamp").asText()
            + "&end="
            + first.at("/events/1/timestamp").asText();
    assertThat(fields(json("/api/events" + range).path("events"), "uri")).containsExactly("/1");
    assertThat(json("/api/summary" + range).path("total_events").asInt()).isEqualTo(1);

    Map.of(
            "/api/events?clinet=1", "did you mean \\\"client\\\"",
            "/api/events?client=(&client_op=regex", "not a regular expression",
            "/api/events?client=1&client_op=like", "client_op",
            "/api/events?event_type=rate-limited", "rate_limited",
            "/api/events?limit=-1", "limit",
            "/api/events?export=xml", "jsonl",
            "/api/summary?start=yesterday", "start",
            "/api/summary?start=2030-01-02T00:00:00Z&end=2030-01-01T00:00:00Z", "later than end",
            "/api/rate-rules/hits?hours=many", "hours",
            "/api/events/stream?last_event_id=x", "not an id")
        .forEach(
            (target, message) -> {
              HttpResponse<String> answer = call(target);
              assertThat(answer.statusCode() + answer.body())
                  .as(target)
                  .startsWith("400")
                  .contains(message);
            });
  }

  @Test
  void exportsHaveEveryEventAndCsvCannotRunAFormula() throws IOException {
    start(BLOCK_ALL);
    flood(2000, "192.0.2.1");
    send("/last", "192.0.2.2", "User-Agent", "=SUM(1,\"2\");@x");
    awaitSummary(2001, 0);

    assertThat(json("/api/events?limit=5000").path("events")).hasSize(1000);
    assertThat(json("/api/events?export=true").path("events").findValuesAsText("id"))
        .hasSize(2001)
        .doesNotHaveDuplicates();
    assertThat(call("/api/events?export=jsonl&client=192.0.2.1").body().lines()).hasSize(2000);
    List<String> csv = call("/api/events?export=csv").body().lines().toList();
    assertThat(csv).hasSize(2002);
    assertThat(List.of(csv.get(0).split(",", -1)))
        .containsExactlyElementsOf(() -> json("/api/events").at("/events/0").fieldNames());
    assertThat(csv.get(1)).contains(",\"'=SUM(1,\"\"2\"\");'@x\",");
  }

  @Test
  void aResponseThatARuleSetRejectsIsARefusalAndNotAlsoAllowed() throws IOException {
    start(
        "ruleset: {phases: {response: [[{name: late, if: {match: [$uri, /no]}, then: {reject: 403}}]]}}");
    assertThat(Stream.of("/no", "/yes").map(path -> send(path, "192.0.2.1").statusCode()))
        .containsExactly(403, 201);
    assertThat(fields(awaitSummary(1, 1).path("recent_events"), "uri", "response_status"))
        .containsExactly("/no 403");
  }
}
