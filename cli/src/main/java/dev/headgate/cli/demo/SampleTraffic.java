package dev.headgate.cli.demo;

import dev.headgate.cluster.settings.HostPort;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A fixed number of real requests, from clients that differ in {@code X-Forwarded-For}. */
final class SampleTraffic {
  private static final long TIMEOUT_MILLIS = 10_000;

  private record Visitor(String who, String address, HttpMethod method, String path, int times) {}

  private static final List<Visitor> VISITORS =
      List.of(
          new Visitor("a shopper", "192.0.2.10", HttpMethod.GET, "/products", 12),
          new Visitor("a scraper", "198.51.100.23", HttpMethod.GET, "/products", 130),
          new Visitor("a password guesser", "203.0.113.7", HttpMethod.POST, "/login", 20),
          new Visitor("a scanner", "203.0.113.99", HttpMethod.GET, "/.env", 3));

  private final HttpClient client;
  private final HostPort proxy;

  SampleTraffic(Vertx vertx, HostPort proxy) {
    this.client = vertx.createHttpClient();
    this.proxy = proxy;
  }

  /** Blocks until all is sent, and reports the answers that each client got. */
  void send(Consumer<String> report) {
    for (Visitor visitor : VISITORS) {
      Map<Integer, Integer> statuses = new TreeMap<>();
      for (int i = 0; i < visitor.times(); i++) {
        statuses.merge(statusOf(visitor), 1, Integer::sum);
      }
      String answers =
          statuses.entrySet().stream()
              .map(status -> status.getValue() + " x " + status.getKey())
              .collect(Collectors.joining(", "));
      report.accept(
          "%-19s %-14s %s"
              .formatted(visitor.who(), visitor.method() + " " + visitor.path(), answers));
    }
    client.close().await();
  }

  private int statusOf(Visitor visitor) {
    RequestOptions options =
        new RequestOptions()
            .setMethod(visitor.method())
            .setHost(proxy.host())
            .setPort(proxy.port())
            .setURI(visitor.path())
            .setTimeout(TIMEOUT_MILLIS)
            .putHeader("X-Forwarded-For", visitor.address());
    return client.request(options).compose(HttpClientRequest::send).await().statusCode();
  }
}
