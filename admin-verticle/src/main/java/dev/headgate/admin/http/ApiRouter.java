package dev.headgate.admin.http;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.net.AdminGate;
import dev.headgate.cluster.net.AdminTokens.Access;
import dev.headgate.cluster.net.JsonAnswers;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.internal.heap.HeapShare;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What all routes have in common: a token, a cap on the body, and one shape of error. */
public final class ApiRouter {
  private static final Logger log = LoggerFactory.getLogger(ApiRouter.class);
  private static final int MAX_BODY_MEGABYTES = 5;

  /** These take a body but change nothing, so the read-only token may call them. */
  private static final Set<String> QUESTIONS =
      Set.of("/api/explain", "/api/rate-rules/validate", "/api/policy/validate");

  private ApiRouter() {}

  /** The pages come first and need no token; they pass on what is not theirs. */
  public static Router of(Node node, Handler<RoutingContext> pages, List<Routes> routes) {
    AdminGate gate = node.adminListener().gate();
    Sessions sessions = new Sessions(gate, node::now);
    List<Routes> groups = Stream.concat(Stream.of(sessions), routes.stream()).toList();
    Router router = Router.router(node.vertx());
    router.route().handler(pages);
    router.route().handler(context -> authenticate(context, gate, sessions));
    new BodyBudget((long) MAX_BODY_MEGABYTES << 20, HeapShare.bytes(32)).mount(router);
    new OpenApi(groups).mount(router);
    groups.forEach(group -> group.mount(router));
    router.route().failureHandler(context -> fail(context, context.statusCode()));
    router.errorHandler(405, context -> refuseMethod(context, router));
    for (int status : List.of(400, 404, 500)) {
      router.errorHandler(status, context -> fail(context, status));
    }
    return router;
  }

  private static void authenticate(RoutingContext context, AdminGate gate, Sessions sessions) {
    if (Sessions.isOffered(context.request())) {
      Sessions.Holder holder = sessions.holderOf(context.request());
      authorise(context, holder.access(), holder.name());
    } else {
      String name = context.request().getHeader("Headgate-Author");
      gate.admit(context.request()).ifPresent(access -> authorise(context, access, name));
    }
  }

  private static void authorise(RoutingContext context, Access access, @Nullable String name) {
    HttpMethod method = context.request().method();
    boolean reads =
        method.equals(HttpMethod.GET)
            || context.normalizedPath().equals(Sessions.PATH)
            || (method.equals(HttpMethod.POST) && QUESTIONS.contains(context.normalizedPath()));
    if (access != Access.ADMIN && !reads) {
      throw new ApiException(403, "forbidden", "this token is read-only");
    }
    Caller.remember(context, access, name);
    // curl -d labels every body a form, which the body handler would then try to decode.
    context.request().headers().remove(HttpHeaders.CONTENT_TYPE);
    context.next();
  }

  /** RFC 9110 wants {@code Allow}, which Vert.x sets only when it writes the answer itself. */
  private static void refuseMethod(RoutingContext context, Router router) {
    String allowed =
        router.getRoutes().stream()
            .filter(route -> route.methods() != null)
            .filter(
                route ->
                    context
                        .normalizedPath()
                        .matches(route.getPath().replaceAll(":\\w+", "[^/]+") + "/?"))
            .flatMap(route -> route.methods().stream())
            .map(HttpMethod::name)
            .distinct()
            .sorted()
            .collect(Collectors.joining(", "));
    context.response().putHeader(HttpHeaders.ALLOW, allowed);
    fail(context, 405);
  }

  private static void fail(RoutingContext context, int status) {
    if (context.response().closed() || context.response().ended()) {
      return;
    }
    ApiException refusal = describe(context, status);
    if (context.response().headWritten()) {
      context.response().reset();
    } else {
      JsonAnswers.send(context.request(), refusal.status(), refusal.toJson());
    }
  }

  private static ApiException describe(RoutingContext context, int status) {
    Throwable failure = context.failure();
    if (failure instanceof ApiException refusal) {
      return refusal;
    }
    if (failure instanceof InvalidDocumentException invalid) {
      return ApiException.invalid(invalid.problems());
    }
    if (status < 400 || status >= 500) {
      log.error("{} {} failed", context.request().method(), context.request().path(), failure);
      return new ApiException(500, "internal error", "the node's log has the cause");
    }
    String details =
        switch (status) {
          case 404, 405 -> "/api/openapi.json lists the routes and their methods";
          case 413 -> "a body may have at most " + MAX_BODY_MEGABYTES + " MB";
          default -> "the request is malformed";
        };
    String error = HttpResponseStatus.valueOf(status).reasonPhrase().toLowerCase(Locale.ROOT);
    return new ApiException(status, error, details);
  }
}
