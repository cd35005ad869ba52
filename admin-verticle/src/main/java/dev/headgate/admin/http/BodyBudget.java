package dev.headgate.admin.http;

import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;

/** Reads bodies, and bounds the large ones that are held at once. It is used on one context. */
final class BodyBudget {
  /** These always pass, so that no upload can keep a ban or an override out. */
  private static final long SMALL_BYTES = 64 << 10;

  private static final long UNKNOWN = -1;
  private static final String HELD = "headgate.body.held";
  private static final String MUST_BE_SMALL = "headgate.body.small";

  private final long maxBodyBytes;
  private final long maxBytes;
  private final BodyHandler anyBody;
  private final BodyHandler smallBody = BodyHandler.create(false).setBodyLimit(SMALL_BYTES);
  private long heldBytes;

  /** One body of the largest size always fits. */
  BodyBudget(long maxBodyBytes, long maxBytes) {
    this.maxBodyBytes = maxBodyBytes;
    this.maxBytes = Math.max(maxBodyBytes, maxBytes);
    this.anyBody = BodyHandler.create(false).setBodyLimit(maxBodyBytes);
  }

  void mount(Router router) {
    router.route().handler(this::read).failureHandler(BodyBudget::explain);
    router.route().handler(this::settle);
  }

  private void read(RoutingContext context) {
    long expected = expectedBytes(context.request());
    long bytes = expected == UNKNOWN ? maxBodyBytes : expected;
    // A body that is too long gets its 413 before any of it is read.
    if (bytes <= SMALL_BYTES || bytes > maxBodyBytes) {
      anyBody.handle(context);
    } else if (heldBytes + bytes <= maxBytes) {
      hold(context, bytes);
      context.addEndHandler(ended -> hold(context, 0));
      anyBody.handle(context);
    } else if (expected == UNKNOWN) {
      smallBody.handle(context.put(MUST_BE_SMALL, true));
    } else {
      context.fail(noRoom(context));
    }
  }

  /** A body of unknown length was charged as the largest, until it was read. */
  private void settle(RoutingContext context) {
    context.remove(MUST_BE_SMALL);
    if (context.get(HELD, 0L) > 0) {
      long bytes = context.body().length();
      hold(context, bytes > SMALL_BYTES ? bytes : 0);
    }
    context.next();
  }

  /** A body that only had to be small for lack of room may be sent again. */
  private static void explain(RoutingContext context) {
    if (context.remove(MUST_BE_SMALL) != null && context.statusCode() == 413) {
      context.fail(noRoom(context));
    } else {
      context.next();
    }
  }

  private void hold(RoutingContext context, long bytes) {
    heldBytes += bytes - context.get(HELD, 0L);
    context.put(HELD, bytes);
  }

  private static ApiException noRoom(RoutingContext context) {
    context.response().putHeader(HttpHeaders.RETRY_AFTER, "1");
    return new ApiException(503, "unavailable", "too many large bodies at once; try again");
  }

  private static long expectedBytes(HttpServerRequest request) {
    String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
    if (length != null && length.matches("\\d{1,18}")) {
      return Long.parseLong(length);
    }
    boolean hasBody =
        request.version() == HttpVersion.HTTP_2
            ? request.method().equals(HttpMethod.POST) || request.method().equals(HttpMethod.PUT)
            : request.headers().contains(HttpHeaders.TRANSFER_ENCODING);
    return hasBody ? UNKNOWN : 0;
  }
}
