package dev.headgate.cli.e2e;

import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.util.concurrent.atomic.AtomicInteger;

/** An upstream that counts requests, and keeps those for {@code /held} until it is told. */
final class Origin implements AutoCloseable {
  static final String BODY = "from the origin";

  private final Vertx vertx = Vertx.vertx();
  private final AtomicInteger requests = new AtomicInteger();
  private final Promise<Void> released = Promise.promise();
  private final int port =
      vertx
          .createHttpServer()
          .requestHandler(this::answer)
          .listen(0, "127.0.0.1")
          .await()
          .actualPort();

  String url() {
    return "http://127.0.0.1:" + port;
  }

  int port() {
    return port;
  }

  int requests() {
    return requests.get();
  }

  void release() {
    released.complete();
  }

  @Override
  public void close() {
    vertx.close().await();
  }

  private void answer(HttpServerRequest request) {
    requests.incrementAndGet();
    if (request.path().equals("/held")) {
      released.future().onSuccess(now -> request.response().end(BODY));
    } else {
      request.response().end(BODY);
    }
  }
}
