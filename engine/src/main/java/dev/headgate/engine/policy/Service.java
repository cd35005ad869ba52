package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.HostPattern;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Where the requests for a host go.
 *
 * @param upstreams scheme, host and port; if there are none, the node's own upstream serves
 * @param maxConcurrent 0 for no cap
 */
public record Service(
    HostPattern host,
    List<URI> upstreams,
    Duration connectTimeout,
    Duration readTimeout,
    Duration idleTimeout,
    int maxConcurrent) {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(60);
  private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(5);

  /** The service for hosts that the policy does not route. */
  public static Service fallback(URI upstream) {
    return new Service(
        HostPattern.ANY, List.of(upstream), CONNECT_TIMEOUT, READ_TIMEOUT, IDLE_TIMEOUT, 0);
  }

  /**
   * Reads an upstream's address. A path is refused, since targets are passed on unchanged.
   *
   * @throws IllegalArgumentException with the cause and the fix
   */
  public static URI parseUpstream(String text) {
    String example = "; write one like http://127.0.0.1:3000";
    if (text.contains("@")) {
      throw new IllegalArgumentException("an upstream takes no user or password" + example);
    }
    URI uri;
    try {
      // URI finds no host in a name with an underscore, which containers often have.
      uri = new URI(text.replace('_', 'x'));
    } catch (URISyntaxException invalid) {
      throw new IllegalArgumentException(Field.quote(text) + " is not a URL" + example, invalid);
    }
    String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
    if (!scheme.matches("https?")
        || uri.getHost() == null
        || uri.getPort() == 0
        || uri.getPort() > 65_535) {
      throw new IllegalArgumentException(
          Field.quote(text) + " is not an http or https URL" + example);
    }
    if (uri.getRawPath().length() > 1
        || uri.getRawQuery() != null
        || uri.getRawFragment() != null) {
      throw new IllegalArgumentException(
          "an upstream takes no path, since each request keeps its own" + example);
    }
    return URI.create(scheme + "://" + URI.create(text).getRawAuthority());
  }

  static Optional<Service> read(Field service) {
    service.withOnly(
        "host", "upstreams", "connect_timeout", "read_timeout", "idle_timeout", "max_concurrent");
    List<URI> upstreams = service.get("upstreams").each(item -> item.as(Service::parseUpstream));
    Duration connect = service.get("connect_timeout").duration().orElse(CONNECT_TIMEOUT);
    Duration read = service.get("read_timeout").duration().orElse(READ_TIMEOUT);
    Duration idle = service.get("idle_timeout").duration().orElse(IDLE_TIMEOUT);
    int maxConcurrent = service.get("max_concurrent").integer(1, 1_000_000).orElse(0);
    return service
        .get("host")
        .required("write a host name, or \"*\" for all")
        .as(HostPattern::parse)
        .map(host -> new Service(host, upstreams, connect, read, idle, maxConcurrent));
  }
}
