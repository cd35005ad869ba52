package dev.headgate.cli.demo;

import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One kind of made-up client.
 *
 * @param clients one is picked for each request, as is one of the URLs
 * @param perMinute how many requests it sends, by the minute since the traffic began
 */
record Visitor(
    String who,
    List<Client> clients,
    String userAgent,
    HttpMethod method,
    List<String> urls,
    DoubleUnaryOperator perMinute) {
  private static final String SHOP = "http://shop.example.com";
  private static final String API = "http://api.example.com";
  private static final String FIREFOX =
      "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
  private static final List<String> COUNTRIES = List.of("US", "DE", "GB", "FR", "BR", "JP", "CA");

  record Client(String address, String country) {}

  static List<Visitor> all() {
    return List.of(
        new Visitor(
            "shoppers",
            crowd("192.0.2.", 40),
            FIREFOX,
            HttpMethod.GET,
            urls(SHOP, "/", "/products", "/products/kettle", "/search?q=tea", "/cart"),
            minute -> 70 + 22 * Math.sin(minute / 7) + 8 * Math.sin(minute / 1.7)),
        new Visitor(
            "a scraper",
            List.of(new Client("198.51.100.23", "NL")),
            "python-requests/2.32",
            HttpMethod.GET,
            urls(SHOP, "/products", "/products?page=2", "/products/kettle", "/search?q=sale"),
            waves(210, 36, 8, 22)),
        new Visitor(
            "API clients",
            List.of(new Client("203.0.113.40", "US"), new Client("2001:db8:7::1", "DE")),
            "acme-sync/3.1",
            HttpMethod.GET,
            urls(API, "/v1/orders", "/v1/orders?since=today", "/v1/stock"),
            minute -> 46 + 10 * Math.sin(minute / 4)),
        new Visitor(
            "a password guesser",
            List.of(new Client("203.0.113.7", "BR")),
            "curl/8.5.0",
            HttpMethod.POST,
            urls(SHOP, "/login"),
            waves(36, 25, 9, 6)),
        new Visitor(
            "scanners",
            crowd("198.51.100.", 6),
            "Mozilla/5.0 zgrab/0.x",
            HttpMethod.GET,
            urls(SHOP, "/.env", "/.git/config", "/wp-login.php"),
            minute -> 4),
        new Visitor(
            "checkout bots",
            crowd("203.0.113.", 3),
            "Mozilla/5.0 HeadlessChrome/140.0",
            HttpMethod.POST,
            urls(SHOP, "/checkout"),
            waves(16, 15, 5, 2)));
  }

  private static List<Client> crowd(String network, int size) {
    return IntStream.range(0, size)
        .mapToObj(i -> new Client(network + (100 + i), COUNTRIES.get(i % COUNTRIES.size())))
        .toList();
  }

  private static List<String> urls(String site, String... targets) {
    return Stream.of(targets).map(site::concat).toList();
  }

  /** Swells to a peak and ebbs again, once in each period. All times are minutes. */
  private static DoubleUnaryOperator waves(int peak, int period, int length, int start) {
    return minute -> {
      double progress = (minute % period - start) / length;
      return progress < 0 || progress > 1 ? 0 : peak * Math.sin(Math.PI * progress);
    };
  }
}
