package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class RuleSetIT extends Sandbox {
  private static final String RULE_SET =
      """
      {ruleset: { // as Wafflex writes it
        limiters: {'per-ip': {interval: '1h', limit: 2}},
        phases: {request: [['slow']]},
        rules: {slow: {key: '$request_real_ip', if: {'#limit-break': 'per-ip'}, then: {'#reject': 429}}}
      }}
      """;

  @Test
  void aRuleSetIsEnforcedAndEditedFromTheShell() throws Exception {
    environment.put("HEADGATE_ADMIN_TOKEN", "a-token-for-this-test");
    environment.put("HEADGATE_ADDR", "127.0.0.1:" + adminPort);
    write("ruleset.json", RULE_SET);
    run("--policy", "ruleset.json", "--access-log", "access.log").awaitReady();
    assertThat(statuses(3)).containsExactly(200, 200, 429);

    assertThat(output(0, "ruleset", "put", "limit", "per-ip", "limit=4", "interval=1h"))
        .contains("rl deploy");
    assertThat(output(1, "ruleset", "delete", "rules", "slow"))
        .contains("ruleset.phases.request[0][0]");
    assertThat(output(0, "ruleset")).contains("per-ip  ", "{\"limit\":4,\"interval\":\"1h\"}");
    output(0, "rl", "deploy");
    assertThat(statuses(2)).containsExactly(200, 429);
    await()
        .untilAsserted(
            () ->
                assertThat(Files.readString(folder.resolve("access.log")))
                    .contains(
                        "\"rof_request_rules\":1,\"rof_request_rules_percent\":100,\"rof_request_final_rule\":\"slow\""));
  }

  @Test
  void replayGivesARuleSetTheHeadersAndAnswersThatWereLogged() throws Exception {
    write(
        "ruleset.json",
        """
        {ruleset: {phases: {
          headers: [[{name: 'bots', if: {'#match': ['$http_user_agent', 'bot']}, then: '#reject'}]],
          response: [[{name: 'errors', if: {'#match': ['$status', '500$http_x_key']}, then: '#reject'}]]}}}
        """);
    String line =
        "192.0.2.1 - - [01/Jan/2030:00:00:00 +0000] \"GET / HTTP/1.1\" %d 5 \"-\" \"%s\"\n";
    write(
        "access.log",
        line.formatted(200, "bot") + line.formatted(200, "person") + line.formatted(500, "person"));

    Headgate replay = headgate("replay", "access.log", "--policy", "ruleset.json", "--json");
    assertThat(replay.exitCode()).as(replay.stderr()).isZero();
    JsonObject report = new JsonObject(replay.stdout());
    assertThat(report.getInteger("refused")).isEqualTo(2);
    assertThat(report.getJsonArray("rules").encode()).contains("bots", "errors");
    assertThat(report.getJsonArray("notes").encode()).containsIgnoringCase("x-key");
  }

  private String output(int exitCode, String... arguments) throws Exception {
    Headgate command = headgate(arguments);
    assertThat(command.exitCode()).as(command.stderr()).isEqualTo(exitCode);
    return command.stdout() + command.stderr();
  }
}
