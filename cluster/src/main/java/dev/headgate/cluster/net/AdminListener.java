package dev.headgate.cluster.net;

import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Settings;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.util.Locale;

/**
 * The server on {@code --admin-listen}. It starts before the roles and stops after them, so that
 * probes are answered throughout.
 */
public final class AdminListener extends VerticleBase {
  private static final int IDLE_SECONDS = 120;

  private final NodeSettings settings;
  private final Readiness readiness;
  private volatile Handler<HttpServerRequest> routes =
      request -> answer(request, 404, error("not found", "this node serves /healthz and /readyz"));

  public AdminListener(NodeSettings settings, Readiness readiness) {
    this.settings = settings;
    this.readiness = readiness;
  }

  /** Gives every request but the probes to a handler, such as a router, on this verticle's loop. */
  public void mount(Handler<HttpServerRequest> routes) {
    this.routes = routes;
  }

  @Override
  public Future<?> start() {
    return ReloadingCertificate.load(
            vertx, settings, Settings.ADMIN_TLS_CERT, Settings.ADMIN_TLS_KEY)
        .compose(
            certificate -> {
              HttpServerOptions options = new HttpServerOptions().setIdleTimeout(IDLE_SECONDS);
              certificate.ifPresent(keys -> options.setSsl(true).setKeyCertOptions(keys));
              return Listeners.listen(
                  vertx.createHttpServer(options).requestHandler(this::handle),
                  settings,
                  Settings.ADMIN_LISTEN);
            });
  }

  private void handle(HttpServerRequest request) {
    boolean asksReadiness = "/readyz".equals(request.path());
    if (!asksReadiness && !"/healthz".equals(request.path())) {
      routes.handle(request);
    } else if (!request.method().equals(HttpMethod.GET)
        && !request.method().equals(HttpMethod.HEAD)) {
      request.response().putHeader(HttpHeaders.ALLOW, "GET, HEAD");
      answer(request, 405, error("method not allowed", "use GET or HEAD"));
    } else if (asksReadiness) {
      Readiness.State state = readiness.state();
      JsonObject body = JsonObject.of("status", state.name().toLowerCase(Locale.ROOT));
      answer(request, state == Readiness.State.READY ? 200 : 503, body);
    } else {
      answer(request, 200, JsonObject.of("status", "ok"));
    }
  }

  private static JsonObject error(String error, String details) {
    return JsonObject.of("error", error, "details", details);
  }

  private static void answer(HttpServerRequest request, int status, JsonObject body) {
    request
        .response()
        .setStatusCode(status)
        .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
        .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
        .end(body.encode() + "\n");
  }
}
