package dev.headgate.rules.proxy;

import dev.headgate.cluster.internal.net.AcceptFilter;
import dev.headgate.cluster.internal.net.ServerTls;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.ruleset.Connection;
import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.admission.Capacity;
import dev.headgate.rules.internal.transit.TransitBudget;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.KeyCertOptions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The side that faces clients: accepts connections, and hands on each sound request. */
public final class ProxyServer {
  private static final int ACCEPT_BACKLOG = 4096;

  /** What happens to sound requests on one event loop. */
  public interface Handler {
    boolean trusts(IpAddress peer);

    /** A client has connected and, over TLS, finished its handshake. */
    default void connected(HttpConnection socket, Supplier<Connection> forRuleSet) {}

    void handle(Exchange exchange);
  }

  private final ProxyLimits limits;
  private final Duration drainTimeout;
  private final @Nullable KeyCertOptions certificate;
  private final Admission admission;
  private final TransitBudget budget;

  /** One per node: its event loops share the count of connections. */
  public ProxyServer(ProxyLimits limits, @Nullable KeyCertOptions certificate) {
    this(limits, certificate, Capacity.ofConnections(limits.maxConnections()));
  }

  private ProxyServer(ProxyLimits limits, @Nullable KeyCertOptions certificate, Capacity capacity) {
    this(
        limits,
        limits.keepAliveTimeout(),
        certificate,
        new Admission(capacity),
        new TransitBudget(capacity.transitBytes()));
  }

  /** With bounds on memory too. The admission's limit on connections is the one that counts. */
  public ProxyServer(
      ProxyLimits limits,
      Duration drainTimeout,
      @Nullable KeyCertOptions certificate,
      Admission admission,
      TransitBudget budget) {
    this.limits = limits;
    this.drainTimeout = drainTimeout;
    this.certificate = certificate;
    this.admission = admission;
    this.budget = budget;
  }

  /** Counts connections from the moment that they are accepted, and not after their handshake. */
  public AcceptFilter acceptFilter(Predicate<IpAddress> isTrusted) {
    return new ClientGate(admission, budget, isTrusted);
  }

  /** A server for the calling event loop, not yet listening. */
  public HttpServer create(Vertx vertx, Handler handler) {
    ClientGate gate = new ClientGate(admission, budget, handler::trusts);
    QuietConnections quiet = new QuietConnections(vertx, admission);
    return vertx
        .createHttpServer(options())
        .connectionHandler(
            connection -> {
              ClientConnection client =
                  ClientConnection.adopt(connection, limits, drainTimeout, gate);
              if (client != null) {
                quiet.watch(client);
                handler.connected(connection, client::forRuleSet);
              }
            })
        .invalidRequestHandler(ProxyServer::reject)
        .requestHandler(request -> receive(request, handler));
  }

  private HttpServerOptions options() {
    HttpServerOptions options =
        new HttpServerOptions()
            .setAcceptBacklog(ACCEPT_BACKLOG)
            .setMaxInitialLineLength(ProxyLimits.MAX_REQUEST_LINE_BYTES)
            .setMaxHeaderSize(ProxyLimits.MAX_REQUEST_HEADER_BYTES)
            .setMaxChunkSize(ProxyLimits.MAX_CHUNK_BYTES)
            .setIdleTimeout((int) limits.headerTimeout().toMillis())
            .setIdleTimeoutUnit(TimeUnit.MILLISECONDS)
            .setHttp2ClearTextEnabled(false)
            // WebSockets pass as bytes: their extensions are for the two ends to agree on.
            .setPerFrameWebSocketCompressionSupported(false)
            .setPerMessageWebSocketCompressionSupported(false)
            .setInitialSettings(
                new Http2Settings()
                    .setMaxConcurrentStreams(ProxyLimits.MAX_STREAMS_PER_CONNECTION)
                    .setMaxHeaderListSize(ProxyLimits.MAX_REQUEST_HEADER_BYTES));
    if (certificate != null) {
      ServerTls.enable(options, certificate).setUseAlpn(true);
      // Vert.x answers 501 to a version that is not in this list, whatever ALPN agreed on.
      options.setAlpnVersions(
          List.of(HttpVersion.HTTP_2, HttpVersion.HTTP_1_1, HttpVersion.HTTP_1_0));
      // A stalled upload holds its stream's window, and must leave some for the other streams.
      options.setHttp2ConnectionWindowSize(1024 * 1024);
    }
    return options;
  }

  private static void receive(HttpServerRequest request, Handler handler) {
    ClientConnection connection = ClientConnection.of(request.connection());
    if (connection == null || connection.closing()) {
      return;
    }
    Exchange exchange = new Exchange(request, connection, handler.trusts(connection.peer()));
    Problem problem = RequestCheck.problem(request, exchange.destination());
    if (!exchange.stream().admitted()) {
      OwnAnswer.turnAway(exchange);
    } else if (problem == null) {
      handler.handle(exchange);
    } else {
      exchange.failAndClose(problem);
    }
  }

  private static void reject(HttpServerRequest request) {
    ClientConnection connection = ClientConnection.of(request.connection());
    if (connection != null && !connection.closing()) {
      new Exchange(request, connection, false)
          .failAndClose(RequestCheck.undecodable(request.decoderResult().cause()));
    }
  }
}
