package dev.headgate.admin.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.admin.ApiClient;
import dev.headgate.admin.ApiClient.Answer;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Secret;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SessionsTest {
  private static final AtomicLong NOW_MICROS = new AtomicLong(1_800_000_000_000_000L);
  private static EmbeddedNode node;
  private static ApiClient anonymous;

  private record Session(String cookie, String proof) {
    static Session of(String token) {
      Answer answer = signIn(anonymous, token);
      return new Session(answer.header("Set-Cookie").split(";", -1)[0], answer.at("/proof"));
    }

    ApiClient client() {
      return anonymous.with("Cookie", cookie).with("Headgate-Session", proof);
    }
  }

  @BeforeAll
  static void start() {
    node =
        EmbeddedNode.builder()
            .clock(NOW_MICROS::get)
            .secret(Secret.ADMIN_TOKEN, "the-admin-token")
            .secret(Secret.VIEWER_TOKEN, "the-viewer-token")
            .start();
    anonymous = new ApiClient("http://" + node.adminAddress(), Map.of());
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @Test
  void theCookieIsHiddenFromScriptsAndOtherSites() {
    assertThat(signIn(anonymous, "the-admin-token").header("Set-Cookie"))
        .containsIgnoringCase("HttpOnly")
        .contains("SameSite=Strict")
        .doesNotContain("Secure", "the-admin-token");
    assertThat(
            signIn(anonymous.with("Origin", "https://admin.test"), "the-admin-token")
                .header("Set-Cookie"))
        .contains("Secure");
    assertThat(signIn(anonymous, "wrong").headers().firstValue("Set-Cookie")).isEmpty();
  }

  @Test
  void aRequestNeedsBothHalvesOfOneSession() {
    Session session = Session.of("the-admin-token");
    Session other = Session.of("the-admin-token");

    assertThat(session.client().call("GET /api/policy").status()).isEqualTo(200);
    assertThat(
            List.of(
                anonymous.with("Cookie", session.cookie()),
                anonymous.with("Headgate-Session", session.proof()),
                new Session(other.cookie(), session.proof()).client(),
                new Session(session.cookie(), "e30" + session.proof()).client(),
                new Session(session.cookie(), ".").client()))
        .allSatisfy(client -> assertThat(client.call("GET /api/policy").status()).isEqualTo(401));
  }

  @Test
  void theReadOnlyTokenGivesAReadOnlySession() {
    ApiClient viewer = Session.of("the-viewer-token").client();

    assertThat(viewer.call("GET /api/policy").status()).isEqualTo(200);
    assertThat(viewer.call("PUT /api/policy", "{}").status()).isEqualTo(403);
    assertThat(viewer.call("DELETE /api/session").header("Set-Cookie")).contains("Max-Age=0");
  }

  @Test
  void aSessionLastsADayAndCannotRenewItself() {
    ApiClient client = Session.of("the-admin-token").client();
    assertThat(client.call("POST /api/session").status()).isEqualTo(403);

    NOW_MICROS.addAndGet(TimeUnit.HOURS.toMicros(24) - 1);
    assertThat(client.call("GET /api/policy").status()).isEqualTo(200);
    NOW_MICROS.incrementAndGet();
    assertThat(client.call("GET /api/policy").status()).isEqualTo(401);
  }

  @Test
  void onlyTheDashboardsOwnFilesAreServedWithoutAToken() {
    Answer page = anonymous.call("GET /");
    assertThat(page.header("Content-Security-Policy"))
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
    assertThat(anonymous.with("If-None-Match", page.header("ETag")).call("GET /").status())
        .isEqualTo(304);
    assertThat(anonymous.call("GET /assets/vendor/preact.js").status()).isEqualTo(200);
    assertThat(anonymous.call("GET /assets/absent.js").status()).isEqualTo(404);
    assertThat(anonymous.call("GET /assets/Dashboard.class").status()).isEqualTo(401);
    assertThat(anonymous.call("GET /assets/../api/policy").status()).isEqualTo(401);
  }

  private static Answer signIn(ApiClient client, String token) {
    return client.with("Authorization", "Bearer " + token).call("POST /api/session");
  }
}
