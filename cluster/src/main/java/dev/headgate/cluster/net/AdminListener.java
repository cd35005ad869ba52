package dev.headgate.cluster.net;

import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.internal.net.ConnectionCap;
import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.cluster.internal.net.ServerTls;
import dev.headgate.cluster.settings.HostPort;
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
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The server on {@code --admin-listen}. It starts before the roles and stops after them, so that
 * probes are answered throughout.
 */
public final class AdminListener extends VerticleBase {
  private static final int IDLE_SECONDS = 120;

  private final NodeSettings settings;
  private final Readiness readiness;
  private final AdminGate gate;
  private final Map<String, Handler<HttpServerRequest>> pages = new ConcurrentHashMap<>();
  private volatile Handler<HttpServerRequest> routes = this::answerWithoutRoutes;

  public AdminListener(NodeSettings settings, Readiness readiness, AdminGate gate) {
    this.settings = settings;
    this.readiness = readiness;
    this.gate = gate;
  }

  public AdminGate gate() {
    return gate;
  }

  /** Serves a path to holders of either token, whatever roles the node has. */
  public void serve(String path, Handler<HttpServerRequest> page) {
    pages.put(path, page);
  }

  /** Gives every request but the probes to a handler, such as a router, on this verticle's loop. */
  public void mount(Handler<HttpServerRequest> routes) {
    this.routes = routes;
  }

  /** Undoes {@link #mount}. */
  public void unmount() {
    routes = this::answerWithoutRoutes;
  }

  @Override
  public Future<?> start() {
    return ReloadingCertificate.load(
            vertx, settings, Settings.ADMIN_TLS_CERT, Settings.ADMIN_TLS_KEY)
        .compose(
            certificate -> {
              HttpServerOptions options = new HttpServerOptions().setIdleTimeout(IDLE_SECONDS);
              certificate.ifPresent(keys -> ServerTls.enable(options, keys));
              NodeTransport.of(vertx).ifPresent(this::capConnections);
              return Listeners.listen(
                  vertx.createHttpServer(options).requestHandler(this::handle),
                  settings,
                  Settings.ADMIN_LISTEN);
            });
  }

  private void capConnections(NodeTransport transport) {
    HostPort address = settings.get(Settings.ADMIN_LISTEN);
    transport.filter(
        address.host(), address.port(), new ConnectionCap(transport.descriptors().admin()));
  }

  /** A 404 from a node that starts or stops would tell a script that its rule does not exist. */
  private void answerWithoutRoutes(HttpServerRequest request) {
    Readiness.State state = readiness.state();
    if (state == Readiness.State.READY) {
      JsonAnswers.error(request, 404, "not found", "this node serves only health and metrics");
    } else {
      request.response().putHeader(HttpHeaders.RETRY_AFTER, "1");
      JsonAnswers.error(
          request,
          503,
          "unavailable",
          "this node is " + state.name().toLowerCase(Locale.ROOT) + "; try again");
    }
  }

  private void handle(HttpServerRequest request) {
    String path = Objects.requireNonNullElse(request.path(), "");
    Handler<HttpServerRequest> page = pages.get(path);
    if (page == null && !path.equals("/readyz") && !path.equals("/healthz")) {
      routes.handle(request);
    } else if (!request.method().equals(HttpMethod.GET)
        && !request.method().equals(HttpMethod.HEAD)) {
      request.response().putHeader(HttpHeaders.ALLOW, "GET, HEAD");
      JsonAnswers.error(request, 405, "method not allowed", "use GET or HEAD");
    } else if (page != null) {
      gate.admit(request).ifPresent(access -> page.handle(request));
    } else if (path.equals("/readyz")) {
      Readiness.State state = readiness.state();
      JsonObject body = JsonObject.of("status", state.name().toLowerCase(Locale.ROOT));
      JsonAnswers.send(request, state == Readiness.State.READY ? 200 : 503, body);
    } else {
      JsonAnswers.send(request, 200, JsonObject.of("status", "ok"));
    }
  }
}
