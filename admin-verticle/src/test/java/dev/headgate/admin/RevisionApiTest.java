package dev.headgate.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.Addresses;
import dev.headgate.engine.document.Document;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RevisionApiTest extends ApiCase {
  @BeforeEach
  void startWithOneRule() {
    start();
    create(rule("a", 1));
    api.with("Headgate-Author", "ops").ok("POST /api/rate-rules/deploy", "{note: first}");
  }

  @Test
  void aDeployIsEnforcedWhenItAnswersAndMakesNoRevisionOfNothing() {
    assertThat(inForce()).containsExactly("a=1");
    pass(Duration.ofHours(1));
    api.ok("PUT /api/rate-rules/a", rule("a", 2));
    api.ok("PUT /api/rate-rules/a", rule("a", 1));
    ApiClient.Answer again = api.call("POST /api/rate-rules/deploy");
    assertThat(Stream.of("/status", "/revision", "/changed", "/nodes/0/enforced").map(again::at))
        .containsExactly("deployed", "2", "false", "true");
    assertThat(
            Stream.of("/0/revision", "/0/author", "/0/note", "/1/revision")
                .map(api.call("GET /api/revisions")::at))
        .containsExactly("2", "ops", "first", "1");
  }

  @Test
  void aDraftThatFailsItsTestsIsSavedButNotDeployed() {
    api.ok("PUT /api/policy", "tests: [{name: hopeful, request: GET /, expect: deny}]");
    assertThat(refusedAt("POST /api/rate-rules/deploy", "")).containsExactly("tests[0]");
    assertThat(inForce()).containsExactly("a=1");
    assertThat(limits(api.ok("GET /api/policy?deployed=true").path("rules")))
        .containsExactly("a=1");
  }

  @Test
  void aRollbackIsANewRevisionThatSparesOtherEdits() {
    api.ok("PUT /api/rate-rules/a", rule("a", 9));
    deploy();
    create(rule("pending", 5));

    assertThat(api.call("POST /api/revisions/2/rollback").at("/revision")).isEqualTo("4");
    assertThat(inForce()).containsExactly("a=1");
    assertThat(drafted()).containsExactly("a=1", "pending=5");
    assertThat(api.call("GET /api/revisions/3").at("/policy/rules/0/events")).isEqualTo("9");
    assertThat(api.call("GET /api/revisions/4/diff").at("/changes/0/fields/0")).isEqualTo("events");
    assertThat(api.call("POST /api/revisions/99/rollback").status()).isEqualTo(404);
    assertThat(api.call("GET /api/revisions/latest").status()).isEqualTo(404);
  }

  @Test
  void theDiffNamesEachChange() {
    create(rule("b", 1));
    create(rule("gone", 1));
    deploy();
    api.ok(
        "PUT /api/policy",
        "{global: {jitter: 1}, access: {auto_block: {}}, rules: [%s, %s, %s]}"
            .formatted(rule("b", 1), rule("a", 2), rule("new", 1)));

    assertThat(api.ok("GET /api/policy/diff").path("changes"))
        .map(
            change ->
                change.path("op").asText()
                    + " "
                    + change.path("name").asText(change.path("path").asText()))
        .containsExactly(
            "changed a",
            "added new",
            "removed gone",
            "reordered rules",
            "added global.jitter",
            "added access.auto_block");
  }

  @Test
  void aDraftLeftInConflictCanBeMendedStepByStep() {
    api.ok(
        "PUT /api/policy",
        "rules: [{id: x, name: b, action: block}, {id: y, name: c, action: block}]");
    update("{upsert: [%s, %s]}".formatted(rule("b", 1), rule("c", 1)));

    assertThat(refusedAt("POST /api/rate-rules/deploy", "")).hasSize(2);
    api.ok("DELETE /api/rate-rules/x");
    api.ok("DELETE /api/rate-rules/y");
    deploy();
    assertThat(inForce()).containsExactly("b=1", "c=1");
  }

  @Test
  void theBusDeploysARequestOnceAndAnnouncesIt() {
    List<JsonObject> announced = new CopyOnWriteArrayList<>();
    node.node()
        .vertx()
        .eventBus()
        .<JsonObject>consumer(Addresses.RULES_DEPLOYED, message -> announced.add(message.body()))
        .completion()
        .await();
    create(rule("pending", 5));
    String request = "{request_id: r1, note: swap, upsert: [" + rule("b", 2) + "], delete: [a]}";

    assertThat(update(request)).isEqualTo(3);
    assertThat(update("{upsert: [" + rule("b", 4) + "]}")).isEqualTo(4);
    await()
        .untilAsserted(
            () ->
                assertThat(announced)
                    .map(notice -> notice.getString("note"))
                    .containsExactly("swap", ""));
    assertThat(announced).map(notice -> notice.getString("status")).containsOnly("deployed");
    start();
    assertThat(update(request)).isEqualTo(3);
    assertThat(inForce()).containsExactly("b=4");
    assertThat(drafted()).containsExactly("b=4", "pending=5");

    assertThat(update("{policy: {}}")).isEqualTo(5);
    assertThat(inForce()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {upsert: [{name: b, events: 1, window: soon}], delete: [a]} | window
          {delete: [nobody]}                                          | nobody
          {note: nothing}                                             | needs upsert, delete or policy
          {policy: {}, delete: [a]}                                   | together with policy
          {policy: [1]}                                               | must be a mapping
          """)
  void aBadUpdateFailsWithItsReason(String update, String reason) {
    assertThatThrownBy(() -> update(update)).hasMessageContaining(reason);
    assertThat(enforced().number()).isEqualTo(2);
  }

  private long update(String yaml) {
    JsonObject message = new JsonObject(Document.parse("", yaml.getBytes(UTF_8)).root().toString());
    return node.node()
        .vertx()
        .eventBus()
        .<JsonObject>request(Addresses.RULES_UPDATE, message)
        .await()
        .body()
        .getLong("revision");
  }
}
