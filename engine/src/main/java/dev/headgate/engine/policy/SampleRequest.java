package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.IpAddress;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A request that someone describes, to test a policy or to have it explained.
 *
 * @param peer the address that connects; it is the client unless it is a trusted proxy
 */
public record SampleRequest(
    String method,
    boolean tls,
    String host,
    String target,
    List<Map.Entry<String, String>> headers,
    IpAddress peer) {
  public static final String DEFAULT_PEER = "192.0.2.1";
  private static final Pattern URL =
      Pattern.compile("(?:(?i:http(s?))://)?([^/?#\\s]*)([^#\\s]*)(?:#.*)?");

  /**
   * Takes a URL or a path, and the host from a {@code Host} header if there is one.
   *
   * @throws IllegalArgumentException with the cause and the fix
   */
  public static SampleRequest of(
      String method, String url, List<Map.Entry<String, String>> headers, String ip) {
    Matcher parts = URL.matcher(url);
    if (url.isEmpty() || !parts.matches() || parts.group(2).endsWith(":")) {
      throw new IllegalArgumentException(
          Field.quote(url) + " is not a URL; write one like https://example.com/login, or /login");
    }
    if (!method.matches("[A-Za-z-]+")) {
      throw new IllegalArgumentException(
          Field.quote(method) + " is not a method; write one like GET");
    }
    IpAddress peer = IpAddress.parse(ip);
    if (peer == null) {
      throw new IllegalArgumentException(Field.quote(ip) + " is not an IP address");
    }
    String host =
        headers.stream()
            .filter(header -> header.getKey().equalsIgnoreCase("Host"))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(parts.group(2).isEmpty() ? "localhost" : parts.group(2));
    String target = parts.group(3).startsWith("/") ? parts.group(3) : "/" + parts.group(3);
    boolean tls = "s".equalsIgnoreCase(parts.group(1));
    return new SampleRequest(
        method.toUpperCase(Locale.ROOT), tls, host, target, List.copyOf(headers), peer);
  }

  /** Reads a header written as {@code Name: value}. */
  public static Map.Entry<String, String> header(String line) {
    String[] halves = line.split(":", 2);
    if (halves.length < 2) {
      throw new IllegalArgumentException("a header is written like \"X-API-Key: abc\"");
    }
    return Map.entry(HeaderNames.check(halves[0].strip()), halves[1].strip());
  }

  /** Reads headers written as a mapping, whose values may be lists, or as a list of lines. */
  public static List<Map.Entry<String, String>> headers(Field field) {
    if (!field.node().isObject()) {
      return field.each(line -> line.as(SampleRequest::header));
    }
    return field.members().entrySet().stream()
        .flatMap(
            member ->
                member
                    .getValue()
                    .each(
                        value ->
                            value.as(text -> Map.entry(HeaderNames.check(member.getKey()), text)))
                    .stream())
        .toList();
  }
}
