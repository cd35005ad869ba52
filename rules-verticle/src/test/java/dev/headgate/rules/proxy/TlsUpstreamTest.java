package dev.headgate.rules.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.rules.ProxyCase;
import dev.headgate.testkit.ScriptedOrigin;
import dev.headgate.testkit.TestCertificate;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An HTTPS upstream must have a certificate that the JVM trusts, for the name in its URL. */
class TlsUpstreamTest extends ProxyCase {
  @TempDir static Path folder;
  private TestCertificate trusted;

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) throws Exception {
    trusted = TestCertificate.create(folder);
    System.setProperty("javax.net.ssl.trustStore", trusted.keyStore().toString());
    System.setProperty("javax.net.ssl.trustStorePassword", TestCertificate.PASSWORD);
    return builder;
  }

  @AfterAll
  void restoreTrust() {
    System.clearProperty("javax.net.ssl.trustStore");
    System.clearProperty("javax.net.ssl.trustStorePassword");
  }

  @Test
  void aTrustedUpstreamServesAnyHost() throws Exception {
    assertThat(statusVia("localhost", trusted)).isEqualTo(200);
  }

  @Test
  void aCertificateForAnotherNameIs502() throws Exception {
    assertThat(statusVia("127.0.0.1", trusted)).isEqualTo(502);
  }

  @Test
  void anUnknownCertificateIs502() throws Exception {
    assertThat(statusVia("localhost", TestCertificate.create(folder))).isEqualTo(502);
  }

  private int statusVia(String host, TestCertificate certificate) throws Exception {
    ScriptedOrigin secure =
        closeLater(new ScriptedOrigin(certificate.sslContext().getServerSocketFactory()))
            .serve("ok");
    deployWhole(
        "services: [{host: '*', upstreams: ['https://%s:%d'], connect_timeout: 20s}]"
            .formatted(host, secure.port()));
    return send("GET /").read().status();
  }
}
