package dev.headgate.admin.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BodyBudgetTest {
  private static final int LARGEST = 1 << 20;
  private static final int LARGE = 70_000;

  private final Vertx vertx = Vertx.vertx();
  private int port;

  @AfterEach
  void stop() {
    vertx.close().await();
  }

  @BeforeEach
  void serve() {
    Router router = Router.router(vertx);
    new BodyBudget(LARGEST, 0).mount(router);
    // The answer never ends, so a call stays open as long as its socket.
    router.route().handler(context -> context.response().setChunked(true).write("working"));
    router
        .route()
        .failureHandler(
            context -> {
              int status =
                  context.failure() instanceof ApiException refusal
                      ? refusal.status()
                      : context.statusCode();
              context.response().setStatusCode(status).end();
            });
    port =
        vertx.createHttpServer().requestHandler(router).listen(0, "127.0.0.1").await().actualPort();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Content-Length: " + LARGEST, "Transfer-Encoding: chunked"})
  void aLargeBodyWaitsForAnotherToEndAndASmallOneNever(String length) throws IOException {
    try (Socket stalled = connect()) {
      assertThat(send(stalled, length + "\r\nExpect: 100-continue\r\n\r\n")).isEqualTo(100);

      assertThat(statusFor(sized(LARGE))).isEqualTo(503);
      assertThat(statusFor(chunked(LARGE))).isEqualTo(503);
      assertThat(statusFor(sized(36))).isEqualTo(200);
      assertThat(statusFor(chunked(36))).isEqualTo(200);
    }

    await().until(() -> statusFor(chunked(LARGE)) == 200);
  }

  @ParameterizedTest
  @CsvSource({"36, 200", LARGE + ", 503"})
  void aChunkedBodyThatHasArrivedHoldsOnlyItsSize(int bytes, int statusOfLargest)
      throws IOException {
    try (Socket open = connect()) {
      assertThat(send(open, chunked(bytes))).isEqualTo(200);

      assertThat(statusFor(sized(LARGEST - LARGE))).isEqualTo(200);
      await().ignoreExceptions().until(() -> statusFor(sized(LARGEST)) == statusOfLargest);
    }
  }

  @Test
  void aBodyThatCanNeverFitGets413() throws IOException {
    assertThat(statusFor(chunked(LARGEST + 1))).isEqualTo(413);
  }

  private static String sized(int bytes) {
    return "Content-Length: " + bytes + "\r\n\r\n" + "x".repeat(bytes);
  }

  private static String chunked(int bytes) {
    return "Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n"
        .formatted(bytes, "x".repeat(bytes));
  }

  private int statusFor(String rest) throws IOException {
    try (Socket socket = connect()) {
      return send(socket, rest);
    }
  }

  private Socket connect() throws IOException {
    return new Socket(InetAddress.getLoopbackAddress(), port);
  }

  private static int send(Socket socket, String rest) throws IOException {
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write(("PUT / HTTP/1.1\r\nHost: a\r\n" + rest).getBytes(US_ASCII));
    String line = new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), US_ASCII);
    return Integer.parseInt(line.substring("HTTP/1.1 ".length()));
  }
}
