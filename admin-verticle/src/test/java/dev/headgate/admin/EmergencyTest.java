package dev.headgate.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.headgate.cluster.audit.AuditLog;
import dev.headgate.cluster.settings.Secret;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EmergencyTest extends ApiCase {
  private static final String CLIENT = "192.0.2.7";
  private static final String WALL =
      "rules: [{name: wall, action: block}]\ntests: [{name: t, request: GET /, expect: block}]\n";

  @BeforeEach
  void startBehindAWall() throws IOException {
    write("policy.yaml", WALL);
    startWithFile();
  }

  @Test
  void anOverrideActsAtOnceSparesTheDraftAndLapses() {
    create(rule("pending", 5));
    api.ok(
        "POST /api/rate-rules/wall/override", "{enabled: false, duration: 30m, note: false alarm}");
    assertThat(statusFor(CLIENT)).isEqualTo(200);
    assertThat(inForce()).hasSize(1);
    assertThat(enforced().note())
        .isEqualTo("override of rule \"wall\" to off until 2030-01-01T00:30:00Z: false alarm");

    api.ok("PUT /api/rate-rules/wall", "{name: wall, action: block, description: edited}");
    deploy();
    assertThat(statusFor(CLIENT)).isEqualTo(200);
    assertThat(api.call("GET /api/overrides").at("/rules/0/name")).isEqualTo("wall");

    pass(Duration.ofMinutes(30));
    assertThat(statusFor(CLIENT)).isEqualTo(403);
    assertThat(api.ok("GET /api/overrides").path("rules")).isEmpty();
    stop();
    assertThat(data().resolve(AuditLog.FILE)).content().contains("override_set", "false alarm");
  }

  @Test
  void emergenciesOutliveANewPolicyFileUntilTheyAreEnded() throws IOException {
    api.ok("POST /api/rate-rules/wall/override", "{action: log_only, duration: 1h}");
    api.ok("POST /api/access/allow", "{ip: " + CLIENT + ", duration: 1h}");
    write("policy.yaml", WALL + "global: {jitter: 1}");
    awaitRevision(4);
    assertThat(statusFor("192.0.2.8")).isEqualTo(200);

    api.ok("DELETE /api/rate-rules/wall/override");
    assertThat(List.of(statusFor(CLIENT), statusFor("192.0.2.8"))).containsExactly(200, 403);
    api.ok("DELETE /api/access/allow?ip=" + CLIENT);
    assertThat(statusFor(CLIENT)).isEqualTo(403);
    assertThat(api.call("DELETE /api/access/allow?ip=" + CLIENT).status()).isEqualTo(404);
    assertThat(api.call("GET /api/policy/diff").at("/changed")).isEqualTo("false");
  }

  @Test
  void anAllowanceDoesNotPinTheRuleThatItNames() {
    api.ok(
        "POST /api/access/allow",
        "{ip: " + CLIENT + ", rules: [wall], until: '2030-01-02T00:00:00Z'}");
    assertThat(statusFor(CLIENT)).isEqualTo(200);
    api.ok("DELETE /api/rate-rules/wall");
    assertThat(api.ok("GET /api/policy").has("access")).isFalse();
  }

  @Test
  void anEmergencyMustSayWhatAndUntilWhen() {
    assertThat(refusedAt("POST /api/rate-rules/wall/override", "{}"))
        .containsExactlyInAnyOrder("action", "until");
    assertThat(refusedAt("POST /api/access/allow", "{ip: nobody, until: '2020-01-01T00:00:00Z'}"))
        .containsExactlyInAnyOrder("ip", "until");
    assertThat(
            api.call("POST /api/rate-rules/wal/override", "{enabled: false, duration: 1h}")
                .at("/details"))
        .contains("did you mean \"wall\"");
    assertThat(enforced().number()).isEqualTo(1);
  }

  @Test
  void theWebhookIsToldInOrderAndAskedAgain() throws IOException {
    List<String> texts = new CopyOnWriteArrayList<>();
    HttpServer hook =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    hook.createContext(
        "/hook",
        exchange -> {
          texts.add(
              new JsonObject(new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                  .getString("text"));
          exchange.sendResponseHeaders(texts.size() == 1 ? 503 : 204, -1);
          exchange.close();
        });
    hook.start();
    try {
      start(
          builder ->
              builder.secret(
                  Secret.WEBHOOK_URL, "http://127.0.0.1:" + hook.getAddress().getPort() + "/hook"));
      api.ok(
          "POST /api/rate-rules/wall/override",
          "{action: challenge, duration: 1h, note: <!everyone>}");
      api.ok("POST /api/revisions/1/rollback");
      await().atMost(Duration.ofSeconds(60)).until(() -> texts.size() == 3);
    } finally {
      hook.stop(0);
    }
    assertThat(texts.get(1))
        .isEqualTo(texts.get(0))
        .contains("revision 2", "to challenge", "&lt;!everyone&gt;");
    assertThat(texts.get(2)).contains("rollback to revision 1");
    assertThatThrownBy(() -> start(builder -> builder.secret(Secret.WEBHOOK_URL, "ftp://s3cret")))
        .hasMessageContaining("HEADGATE_WEBHOOK_URL")
        .hasMessageNotContaining("s3cret");
  }
}
