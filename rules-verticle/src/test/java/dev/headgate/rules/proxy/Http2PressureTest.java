package dev.headgate.rules.proxy;

import static dev.headgate.testkit.ScriptedOrigin.ok;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.testkit.TestCertificate;
import dev.headgate.testkit.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** HTTP/2 clients, written frame by frame, since a library would not misbehave. */
class Http2PressureTest extends PressureCase {
  private static final int BUDGET = 1024 * KB;
  private static final int REQUESTS = 20;
  private static final Duration KEEP_ALIVE = Duration.ofSeconds(1);

  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int WINDOW_UPDATE = 8;
  private static final int END_STREAM = 1;
  private static final int END_HEADERS = 4;

  private static final String ONE_BYTE_WINDOW = "\0\4" + int32(1);

  private record Frame(int type, int flags, int stream, String payload) {}

  @TempDir static Path folder;
  private TestCertificate certificate;

  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) throws Exception {
    certificate = TestCertificate.create(folder);
    return builder
        .set(Settings.TLS_CERT, certificate.certificatePem())
        .set(Settings.TLS_KEY, certificate.keyPem())
        .provide(ProxyLimits.class, new ProxyLimits(100, Duration.ofHours(1), KEEP_ALIVE))
        .provide(Capacity.class, new Capacity(100, 0, REQUESTS, 1L << 30, BUDGET));
  }

  @Test
  void aResponseWaitsForItsWindowPastTheKeepAlive() throws Exception {
    Wire client = open(ONE_BYTE_WINDOW).send(get(1));
    called().send(ok("the whole answer"));
    assertThat(next(client, DATA).payload()).isEqualTo("t");

    soon().during(KEEP_ALIVE.multipliedBy(2)).until(() -> metric("connections") == 1);

    client.send(frame(WINDOW_UPDATE, 0, 1, int32(1000)));
    assertThat(next(client, DATA).payload()).isEqualTo("he whole answer");
  }

  @Test
  void aStreamOfTinyFramesIsResetAlone() throws Exception {
    deploy("max_concurrent: 1", "");
    Wire client = open("").send(get(1));
    Wire upstream = called();

    client.send(frame(HEADERS, END_HEADERS, 3, fields("POST")));
    client.send(frame(DATA, 0, 3, "x").repeat(BUDGET / 250));

    assertThat(next(client, RST_STREAM).stream()).isEqualTo(3);
    upstream.send(ok("ok"));
    assertThat(next(client, DATA)).isEqualTo(new Frame(DATA, END_STREAM, 1, "ok"));
  }

  @Test
  void streamsThatAreNotReadKeepTheirPlacesAndOneTooManyGets503() throws Exception {
    origin.serve("ok");
    Wire client = open(ONE_BYTE_WINDOW);
    for (int i = 0; i < REQUESTS; i++) {
      next(client.send(get(2 * i + 1)), HEADERS);
    }

    Frame refusal = next(client.send(get(2 * REQUESTS + 1)), HEADERS);

    assertThat(refusal.payload()).contains("503");
    assertThat(refusal.flags() & END_STREAM).isEqualTo(END_STREAM);
    assertThat(origin.served()).hasSize(REQUESTS);
  }

  @Test
  void windowUpdatesThatFreeNothingDoNotPutOffTheIdleTimeout() throws Exception {
    deploy("idle_timeout: 500ms", "");
    origin.serve("ok");
    Wire client = open(ONE_BYTE_WINDOW).send(get(1));
    next(client, DATA);

    soon()
        .untilAsserted(
            () ->
                assertThatThrownBy(() -> client.send(frame(WINDOW_UPDATE, 0, 0, int32(1))))
                    .isInstanceOf(IOException.class));
  }

  @Test
  void handshakesThatNeverEndCount() throws IOException {
    long before = metric("overload_total");
    String startOfALongRecord = "\26\3\1\100\0" + "\1".repeat(8 * KB);

    for (int i = 0; i < 50; i++) {
      connect().send(startOfALongRecord);
    }

    soon().until(() -> metric("overload_total") > before && metric("transit_bytes") <= BUDGET);
  }

  private Wire open(String settings) throws Exception {
    SSLSocket socket =
        (SSLSocket) certificate.sslContext().getSocketFactory().createSocket("localhost", port());
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setApplicationProtocols(new String[] {"h2"});
    socket.setSSLParameters(parameters);
    return closeLater(new Wire(socket))
        .send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(SETTINGS, 0, 0, settings));
  }

  private static String get(int stream) {
    return frame(HEADERS, END_HEADERS | END_STREAM, stream, fields("GET"));
  }

  private static String fields(String method) {
    return field(":method", method)
        + field(":scheme", "https")
        + field(":path", "/")
        + field(":authority", "shop.test");
  }

  private static String field(String name, String value) {
    return "\0" + (char) name.length() + name + (char) value.length() + value;
  }

  private static String frame(int type, int flags, int stream, String payload) {
    return int32(payload.length() << 8 | type) + (char) flags + int32(stream) + payload;
  }

  private static String int32(int value) {
    return new String(ByteBuffer.allocate(4).putInt(value).array(), ISO_8859_1);
  }

  private static Frame next(Wire client, int type) throws IOException {
    while (true) {
      ByteBuffer head = ByteBuffer.wrap(client.readExactly(9).getBytes(ISO_8859_1));
      String payload = client.readExactly(head.getInt(0) >>> 8);
      if (head.get(3) == type) {
        return new Frame(type, head.get(4), head.getInt(5), payload);
      }
    }
  }
}
