package dev.headgate.admin.http;

import io.vertx.core.Handler;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;

/** Bounds the large bodies that are being read or worked on at once. It is used on one context. */
final class BodyBudget implements Handler<RoutingContext> {
  /** These always pass, so that no upload can keep a ban or an override out. */
  private static final long SMALL_BYTES = 64 << 10;

  private final long maxBodyBytes;
  private final long maxBytes;
  private long heldBytes;

  /** One body of the largest size always fits. */
  BodyBudget(long maxBodyBytes, long maxBytes) {
    this.maxBodyBytes = maxBodyBytes;
    this.maxBytes = Math.max(maxBodyBytes, maxBytes);
  }

  @Override
  public void handle(RoutingContext context) {
    long bytes = expectedBytes(context.request());
    // A body that is too long gets its 413 before any of it is read.
    if (bytes > SMALL_BYTES && bytes <= maxBodyBytes) {
      if (heldBytes + bytes > maxBytes) {
        context.response().putHeader(HttpHeaders.RETRY_AFTER, "1");
        throw new ApiException(503, "unavailable", "too many large bodies at once; try again");
      }
      heldBytes += bytes;
      context.addEndHandler(ended -> heldBytes -= bytes);
    }
    context.next();
  }

  private long expectedBytes(HttpServerRequest request) {
    String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
    if (length != null && length.matches("\\d{1,18}")) {
      return Long.parseLong(length);
    }
    boolean hasBody =
        request.version() == HttpVersion.HTTP_2
            ? request.method().equals(HttpMethod.POST) || request.method().equals(HttpMethod.PUT)
            : request.headers().contains(HttpHeaders.TRANSFER_ENCODING);
    return hasBody ? maxBodyBytes : 0;
  }
}
