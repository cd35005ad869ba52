package dev.headgate.cluster.internal.net;

import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import java.security.NoSuchAlgorithmException;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;

/** How the proxy and the admin listener speak TLS. */
public final class ServerTls {
  private ServerTls() {}

  /**
   * Offers those of the JDK's cipher suites that have forward secrecy. DHE has it too, but lets a
   * client choose a group that holds up an event loop for a large part of a second.
   */
  public static HttpServerOptions enable(HttpServerOptions options, KeyCertOptions certificate) {
    Stream.of(defaultSuites())
        .filter(suite -> suite.matches("TLS_(ECDHE|AES|CHACHA20)_.*"))
        .forEach(options::addEnabledCipherSuite);
    return options.setSsl(true).setKeyCertOptions(certificate);
  }

  private static String[] defaultSuites() {
    try {
      return SSLContext.getDefault().getDefaultSSLParameters().getCipherSuites();
    } catch (NoSuchAlgorithmException noTls) {
      throw new IllegalStateException(noTls);
    }
  }
}
