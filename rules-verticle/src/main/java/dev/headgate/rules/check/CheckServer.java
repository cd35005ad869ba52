package dev.headgate.rules.check;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.net.JsonAnswers;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.Request;
import dev.headgate.rules.internal.admission.CallerGate;
import dev.headgate.rules.report.Reporter;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The check listener on one event loop: it judges requests that somebody else will serve. */
public final class CheckServer {
  /** Above what nginx and the proxy accept, since the caller adds headers of its own. */
  private static final int MAX_HEAD_BYTES = 128 * 1024;

  /** Time enough to ask, and to be told why the answer is no. */
  private static final long STRANGER_MILLIS = 10_000;

  private final Vertx vertx;
  private final Supplier<CompiledPolicy> policy;
  private final Desk desk;

  /** The decider applies the supplier's policy, and calls back on this event loop. */
  public CheckServer(
      Vertx vertx,
      Reporter reporter,
      Supplier<CompiledPolicy> policy,
      BiConsumer<Request, Consumer<Decision>> decider) {
    this.vertx = vertx;
    this.policy = policy;
    this.desk = new Desk(vertx, reporter, decider);
  }

  /** A server that is not yet listening. */
  public HttpServer create() {
    HttpServerOptions options =
        new HttpServerOptions()
            .setMaxInitialLineLength(MAX_HEAD_BYTES)
            .setMaxHeaderSize(MAX_HEAD_BYTES)
            .setTcpKeepAlive(true)
            .setHandle100ContinueAutomatically(true)
            .setHttp2ClearTextEnabled(false)
            .setPerFrameWebSocketCompressionSupported(false)
            .setPerMessageWebSocketCompressionSupported(false);
    return vertx
        .createHttpServer(options)
        .connectionHandler(this::accept)
        .requestHandler(this::route);
  }

  private void accept(HttpConnection connection) {
    // A caller that drops its connection is no news.
    connection.exceptionHandler(reset -> {});
    if (!mayAsk(callerOf(connection))) {
      long timer = vertx.setTimer(STRANGER_MILLIS, fired -> connection.close());
      connection.closeHandler(closed -> vertx.cancelTimer(timer));
    }
  }

  private void route(HttpServerRequest call) {
    IpAddress caller = callerOf(call.connection());
    if (!mayAsk(caller)) {
      JsonAnswers.error(
          call,
          403,
          "untrusted caller",
          "add " + caller + " to global.trusted_proxies in the policy");
      return;
    }
    switch (String.valueOf(call.path())) {
      case "/check" -> ForwardAuth.PLAIN.serve(call, caller, policy.get(), desk);
      case "/check/nginx" -> ForwardAuth.NGINX.serve(call, caller, policy.get(), desk);
      case "/v1/decide" -> new DecideCall(call, caller, policy, desk).serve();
      default ->
          JsonAnswers.error(
              call, 404, "not found", "the routes are /check, /check/nginx and /v1/decide");
    }
  }

  private boolean mayAsk(IpAddress caller) {
    return CallerGate.mayAsk(policy.get().policy().global().trustedProxies(), caller);
  }

  private static IpAddress callerOf(HttpConnection connection) {
    String address = connection.remoteAddress().hostAddress();
    int zone = address.indexOf('%');
    return requireNonNull(IpAddress.parse(address, 0, zone < 0 ? address.length() : zone));
  }
}
