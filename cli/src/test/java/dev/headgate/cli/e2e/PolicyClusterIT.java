package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PolicyClusterIT extends ClusterSandbox {
  private static final String CLIENT = "192.0.2.1";

  @Test
  void aRulesNodeCatchesUpAndRestartsWithNoAdmin() throws Exception {
    ClusterNode admin = node("--roles", "admin");
    ClusterNode rules = node("--roles", "rules,limiter");
    Files.writeString(admin.folder.resolve("bad.txt"), "192.0.2.66\n");
    admin.policy(
        "{global: {trusted_proxies: [127.0.0.1]}, lists: {bad: {file: bad.txt}}, access: {deny: [$bad]}}");
    startCluster(admin, rules);

    admin.api("POST /api/rate-rules", "{name: api, events: 2, window: 1h}");
    rules.freeze();
    JsonObject answer = new JsonObject(admin.api("POST /api/rate-rules/deploy").body());
    assertThat(answer.getString("status")).isEqualTo("partial");
    assertThat(answer.getString("message")).contains(rules.name);
    rules.thaw();
    await()
        .atMost(Headgate.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(rules.folder.resolve("data/last-revision.json"))
                    .content()
                    .contains("\"api\""));

    admin.kill();
    rules.kill();
    rules.start();
    assertThat(rules.status("192.0.2.66")).isEqualTo(403);
    assertThat(Stream.generate(() -> rules.status(CLIENT)).limit(3)).containsExactly(200, 200, 429);
  }

  @Test
  void afterASplitOneRevisionWinsAndTheOtherIsRenumbered() throws Exception {
    allowSplits();
    ClusterNode first =
        node("--roles", "admin,limiter").policy("rules: [{name: base, events: 9, window: 1h}]");
    ClusterNode second = node("--roles", "admin,limiter");
    startCluster(first, second);

    split(second);
    settle(first, 1);
    settle(second, 1);
    assertThat(deploy(first, "lost").getInteger("revision")).isEqualTo(2);
    assertThat(deploy(second, "won").getInteger("revision")).isEqualTo(2);
    deploy(second, "won-too");
    heal();

    await()
        .atMost(Headgate.PATIENCE)
        .until(() -> Stream.of(first, second).allMatch(admin -> history(admin).size() == 5));
    settle(first, 2);
    assertThat(history(first)).isEqualTo(history(second));
    for (ClusterNode admin : List.of(first, second)) {
      assertThat(admin.api("GET /api/policy?deployed=true").body())
          .contains("won-too")
          .doesNotContain("lost");
      assertThat(admin.api("GET /api/revisions/4").body()).contains("\"lost\"", "was revision 2");
    }
  }

  private static JsonObject deploy(ClusterNode admin, String name) {
    HttpResponse<String> created =
        admin.api("POST /api/rate-rules", "{name: %s, events: 1, window: 1h}".formatted(name));
    assertThat(created.statusCode()).as(created.body()).isEqualTo(201);
    return new JsonObject(admin.api("POST /api/rate-rules/deploy").body());
  }

  private static JsonArray history(ClusterNode admin) {
    return new JsonArray(admin.api("GET /api/revisions").body());
  }
}
