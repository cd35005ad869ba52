package dev.headgate.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.launch.EmbeddedNode;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TwoAdminsTest extends ApiCase {
  @Test
  void connectedAdminsShareOneDraftAndOneHistory() {
    start(EmbeddedNode.Builder::clustered);
    create(rule("early", 1));
    deploy();
    JsonNode history;
    try (EmbeddedNode second = EmbeddedNode.builder().join(node).start()) {
      List<ApiClient> admins = List.of(api, ApiClient.of(second));
      assertThat(admins.get(1).call("GET /api/revisions/1").status()).isEqualTo(200);

      List<Long> numbers =
          IntStream.range(0, 12)
              .parallel()
              .mapToObj(
                  i ->
                      admins
                          .get(i % 2)
                          .ok(
                              "POST /api/access/allow",
                              "{ip: 192.0.2." + i + ", until: '2099-01-01T00:00:00Z'}"))
              .map(answer -> answer.path("revision").asLong())
              .toList();
      assertThat(numbers).doesNotHaveDuplicates().allMatch(number -> number > 2 && number <= 14);

      JsonObject update =
          new JsonObject().put("request_id", "once").put("delete", List.of("early"));
      second.node().vertx().eventBus().publish(Addresses.RULES_UPDATE, update);
      awaitRevision(15);
      admins.get(1).ok("POST /api/rate-rules", rule("late", 1));
      assertThat(drafted()).containsExactly("late=1");
      assertThat(deploy().path("nodes").findValuesAsText("enforced"))
          .containsExactly("true", "true");
      assertThat(second.node().policies().current().orElseThrow().revision()).isEqualTo(enforced());

      history = admins.get(1).ok("GET /api/revisions");
      await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> data().resolve("revisions").toFile().list().length == 16);
    }
    assertThat(api.ok("GET /api/revisions")).isEqualTo(history).hasSize(16);
    assertThat(api.ok("GET /api/revisions/14").at("/policy/access/allow")).hasSize(12);
  }
}
