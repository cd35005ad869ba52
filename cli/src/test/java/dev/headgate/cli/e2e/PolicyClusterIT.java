package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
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
  void afterASplitTheLargerSideWinsAndTheOtherIsRenumbered() throws Exception {
    allowSplits();
    ClusterNode first =
        node("--roles", "admin,limiter").policy("rules: [{name: base, events: 9, window: 1h}]");
    ClusterNode lone = node("--roles", "admin,limiter");
    ClusterNode rules = node("--roles", "rules");
    startCluster(first, lone, rules);

    split(lone);
    settle(first, 2);
    settle(lone, 1);
    JsonObject larger = deploy(first, "won");
    deploy(lone, "lost");
    JsonObject smaller = deploy(lone, "lost-too");
    environment.put("HEADGATE_ADMIN_TOKEN", TOKEN);
    Headgate status = headgate("status", "--addr", "" + first.adminPort);
    assertThat(status.exitCode()).isZero();
    assertThat(status.stdout()).containsPattern(lone.name + " +- +- +missing");
    heal();

    await()
        .atMost(Headgate.PATIENCE)
        .until(() -> Stream.of(first, lone).allMatch(admin -> history(admin).size() == 5));
    settle(first, 3);
    assertThat(history(first)).isEqualTo(history(lone));
    SoftAssertions all = new SoftAssertions();
    all.assertThat(larger.encode()).contains("\"partial\"", lone.name + " does not enforce it");
    all.assertThat(smaller.getString("message")).contains("revision 3", first.name, rules.name);
    for (ClusterNode admin : List.of(first, lone)) {
      all.assertThat(admin.api("GET /api/policy?deployed=true").body())
          .contains("won")
          .doesNotContain("lost");
      all.assertThat(admin.api("GET /api/revisions/4").body())
          .contains("\"lost-too\"", "was revision 3");
    }
    all.assertThat(deploy(lone, "after").getString("status")).isEqualTo("deployed");
    all.assertThat(first.log() + rules.log()).doesNotContain("has lost a split");
    all.assertAll();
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
