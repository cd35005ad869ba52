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
import org.junit.jupiter.api.Test;

class BodyBudgetTest {
  private static final int LARGEST = 1 << 20;

  private final Vertx vertx = Vertx.vertx();
  private int port;

  @AfterEach
  void stop() {
    vertx.close().await();
  }

  @Test
  void aLargeBodyWaitsForAnotherToEndAndASmallOneNever() throws IOException {
    Router router = Router.router(vertx);
    router.route().handler(new BodyBudget(LARGEST, 0));
    router.route().handler(context -> context.response().setChunked(true).write("reading"));
    router.route().failureHandler(context -> context.response().setStatusCode(503).end());
    port =
        vertx.createHttpServer().requestHandler(router).listen(0, "127.0.0.1").await().actualPort();

    try (Socket stalled = new Socket(InetAddress.getLoopbackAddress(), port)) {
      assertThat(announce(stalled, LARGEST)).endsWith("200");
      assertThat(statusFor(LARGEST)).endsWith("503");
      assertThat(statusFor(100)).endsWith("200");
    }

    await().until(() -> statusFor(LARGEST).endsWith("200"));
  }

  private String statusFor(int bytes) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return announce(socket, bytes);
    }
  }

  private static String announce(Socket socket, int bytes) throws IOException {
    String head = "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: " + bytes + "\r\n\r\n";
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write(head.getBytes(US_ASCII));
    return new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), US_ASCII);
  }
}
