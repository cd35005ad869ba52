package dev.headgate.cli.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.testkit.ExternalTool;
import dev.headgate.testkit.SelfSigned;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What OpenSSL's client can get of both TLS listeners. */
class TlsIT extends Sandbox {
  @Test
  @Timeout(120)
  void tls12HasForwardSecrecyAndNoRenegotiation() throws Exception {
    ExternalTool.require("openssl");
    SelfSigned pair = SelfSigned.create(folder, "RSA");
    run(
            "--limit=10/1m",
            "--tls-cert=" + pair.certificate(),
            "--tls-key=" + pair.key(),
            "--admin-tls-cert=" + pair.certificate(),
            "--admin-tls-key=" + pair.key())
        .awaitReady();

    for (int port : List.of(proxyPort, adminPort)) {
      assertThat(converse(port, "ALL", "GET /healthz HTTP/1.0\r\n\r\n")).contains("HTTP/1.0 200");
      assertThat(converse(port, "ALL:!ECDHE", "")).contains("alert handshake failure");
      assertThat(converse(port, "ALL", "R\n"))
          .contains("Cipher is ECDHE-RSA", "RENEGOTIATING", "alert handshake failure");
    }
  }

  /** Its input stays open, so it ends only when the node closes the connection. */
  private static String converse(int port, String ciphers, String typed) throws IOException {
    Process client =
        new ProcessBuilder(
                "openssl",
                "s_client",
                "-connect",
                "127.0.0.1:" + port,
                "-tls1_2",
                "-cipher",
                ciphers)
            .redirectErrorStream(true)
            .start();
    try {
      client.getOutputStream().write(typed.getBytes(UTF_8));
      client.getOutputStream().flush();
      return new String(client.getInputStream().readAllBytes(), UTF_8);
    } finally {
      client.destroy();
    }
  }
}
