package dev.headgate.rules.proxy;

import dev.headgate.cluster.internal.net.NodeTransport;
import dev.headgate.engine.policy.Service;
import dev.headgate.rules.internal.admission.IdlePlaces;
import dev.headgate.rules.upstream.Route;
import dev.headgate.rules.upstream.Upstream;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Sends exchanges to their upstreams. Each event loop has its own, so nothing here is locked. */
public final class Forwarder {
  private final Vertx vertx;
  private final IdlePlaces idlePlaces;
  private final Semaphore descriptors;
  private final List<URI> defaultUpstreams;
  private final IdentityHashMap<Service, Route> routes = new IdentityHashMap<>();

  /** Vert.x fixes the connect timeout when it makes a client. */
  private final Map<Duration, HttpClientAgent> clients = new HashMap<>();

  /** The default upstreams serve the services that name none. */
  public Forwarder(Vertx vertx, List<URI> defaultUpstreams) {
    this.vertx = vertx;
    this.idlePlaces = IdlePlaces.forOneLoop(vertx);
    this.descriptors = NodeTransport.upstreamDescriptors(vertx);
    this.defaultUpstreams = defaultUpstreams;
  }

  public void forward(Exchange exchange, Service service) {
    Route route = routes.get(service);
    if (route == null) {
      route = route(service);
      routes.put(service, route);
    }
    new Relay(exchange, route, descriptors).start();
  }

  /**
   * Drops what was learnt about the services of an earlier policy. Their exchanges finish as they
   * would have, and their connections then expire.
   */
  public void forgetServices() {
    routes.clear();
  }

  private Route route(Service service) {
    HttpClientAgent client = clients.computeIfAbsent(service.connectTimeout(), this::client);
    List<URI> uris = service.upstreams().isEmpty() ? defaultUpstreams : service.upstreams();
    return new Route(
        service, uris.stream().map(uri -> new Upstream(uri, client, idlePlaces)).toList());
  }

  private HttpClientAgent client(Duration connectTimeout) {
    int millis = (int) Math.min(connectTimeout.toMillis(), Integer.MAX_VALUE);
    return vertx.createHttpClient(
        new HttpClientOptions()
            .setConnectTimeout(millis)
            .setSslHandshakeTimeout(millis)
            .setSslHandshakeTimeoutUnit(TimeUnit.MILLISECONDS)
            .setForceSni(true)
            .setMaxHeaderSize(ProxyLimits.MAX_RESPONSE_HEADER_BYTES)
            .setMaxChunkSize(ProxyLimits.MAX_CHUNK_BYTES));
  }
}
