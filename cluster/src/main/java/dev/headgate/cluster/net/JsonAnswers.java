package dev.headgate.cluster.net;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;

/** How everything on the admin listener answers. */
public final class JsonAnswers {
  private JsonAnswers() {}

  /** The body is anything that Vert.x can encode, a Jackson tree included. */
  public static void send(HttpServerRequest request, int status, Object body) {
    sendEncoded(request, status, Json.encodeToBuffer(body));
  }

  public static void sendEncoded(HttpServerRequest request, int status, Buffer json) {
    request
        .response()
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
        .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
        .putHeader("X-Content-Type-Options", "nosniff")
        .end(json.appendString("\n"));
  }

  public static void error(HttpServerRequest request, int status, String error, String details) {
    send(request, status, JsonObject.of("error", error, "details", details));
  }
}
