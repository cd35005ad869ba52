package dev.headgate.cluster.net;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.testkit.SelfSigned;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdminListenerTest {
  private static final HttpClientOptions PLAIN = new HttpClientOptions();
  private static SelfSigned first;
  private static SelfSigned second;

  @BeforeAll
  static void makeCertificates(@TempDir Path folder) throws Exception {
    first = SelfSigned.create(folder.resolve("first"), "EC");
    second = SelfSigned.create(folder.resolve("second"), "RSA");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "nio"})
  void probesFollowReadinessAndTheRestGoesToWhatIsMounted(String transport) {
    try (EmbeddedNode node = builder().set(Settings.TRANSPORT, transport).start()) {
      assertThat(status(node, PLAIN, "/readyz")).isEqualTo(200);
      assertThat(status(node, PLAIN, "/api")).isEqualTo(404);

      node.node().adminListener().mount(request -> request.response().setStatusCode(401).end());
      node.node().readiness().markDraining();

      assertThat(status(node, PLAIN, "/api")).isEqualTo(401);
      assertThat(status(node, PLAIN, "/readyz")).isEqualTo(503);
      assertThat(status(node, PLAIN, "/healthz?from=probe")).isEqualTo(200);

      node.node().adminListener().unmount();
      assertThat(status(node, PLAIN, "/api")).isEqualTo(503);
    }
  }

  @Test
  void aRenewedCertificateIsServedOnceItsKeyIsThere(@TempDir Path live) throws IOException {
    Path certificate = Files.copy(first.certificate(), live.resolve("cert.pem"));
    Path key = Files.copy(first.key(), live.resolve("key.pem"));
    try (EmbeddedNode node = tls(certificate, key).start()) {
      assertThatThrownBy(() -> status(node, trusting(second), "/healthz"))
          .isInstanceOf(SSLHandshakeException.class);

      Files.copy(second.certificate(), certificate, REPLACE_EXISTING);
      HttpClientOptions old = trusting(first);
      await().during(Duration.ofMillis(1500)).until(() -> status(node, old, "/healthz") == 200);

      Files.copy(second.key(), key, REPLACE_EXISTING);
      await().ignoreExceptions().until(() -> status(node, trusting(second), "/healthz") == 200);
    }
  }

  @Test
  void aKeyOfAnotherCertificateStopsTheStart(@TempDir Path folder) throws Exception {
    Path otherKey = SelfSigned.create(folder, "EC").key();

    assertThatThrownBy(() -> tls(first.certificate(), otherKey).start())
        .isInstanceOf(StartupException.class)
        .hasMessageEndingWith("the key does not belong to the certificate");
  }

  @Test
  void swappedFilesStopTheStart() {
    assertThatThrownBy(() -> tls(first.key(), first.certificate()).start())
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("expected a PEM certificate chain");
  }

  private static EmbeddedNode.Builder builder() {
    return EmbeddedNode.builder().policy(JsonNodeFactory.instance.objectNode());
  }

  private static EmbeddedNode.Builder tls(Path certificate, Path key) {
    return builder().set(Settings.ADMIN_TLS_CERT, certificate).set(Settings.ADMIN_TLS_KEY, key);
  }

  private static HttpClientOptions trusting(SelfSigned pair) throws IOException {
    Buffer pem = Buffer.buffer(Files.readAllBytes(pair.certificate()));
    return new HttpClientOptions()
        .setSsl(true)
        .setTrustOptions(new PemTrustOptions().addCertValue(pem));
  }

  private static int status(EmbeddedNode node, HttpClientOptions options, String target) {
    HttpClientAgent client = node.node().vertx().createHttpClient(options);
    try {
      return client
          .request(HttpMethod.GET, node.adminAddress().port(), "127.0.0.1", target)
          .compose(HttpClientRequest::send)
          .await()
          .statusCode();
    } finally {
      client.close().await();
    }
  }
}
