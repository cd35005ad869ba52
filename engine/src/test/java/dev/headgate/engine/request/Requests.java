package dev.headgate.engine.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.net.IpAddress;
import java.util.Map;
import java.util.stream.Stream;

/** Requests for tests, from 192.0.2.7 to shop.example.com unless a header says otherwise. */
public final class Requests {
  private static final IpAddress CLIENT = IpAddress.parse("192.0.2.7");

  private Requests() {}

  public static Request get(String target, String... headerLines) {
    Headers headers = headers(headerLines);
    String host = headers.first("Host");
    return new Request(
        "GET",
        target,
        host == null ? "shop.example.com" : host,
        "HTTP/1.1",
        false,
        headers,
        CLIENT,
        CLIENT,
        null);
  }

  /** A request, with its response, in which every field has a value. */
  public static Request full() {
    Headers headers =
        headers(
            "User-Agent: curl/8.5",
            "Referer: https://example.org/start",
            "Cookie: theme=dark; sid=abc",
            "X-Tag: red",
            "X-Tag: Blue",
            "X-Team: Blue",
            "X-Forwarded-For: 192.0.2.7",
            "X-Twice: %2541",
            "X-Json: {\"user\": {\"name\": \"ann\", \"ids\": [4, 7]}}");
    Request request =
        new Request(
            "POST",
            "/Api//v1/%55sers.JSON?q=a+b&page=2&page=3",
            "Shop.Example.com:8443",
            "HTTP/2",
            true,
            headers,
            CLIENT,
            CLIENT,
            "de");
    request.setBody(new Body("user=ann&role=admin".getBytes(UTF_8), false, null));
    request.setResponse(404, headers("X-Cache: miss"));
    return request;
  }

  public static Headers headers(String... lines) {
    return Headers.of(
        Stream.of(lines)
            .map(line -> line.split(": ?", 2))
            .map(halves -> Map.entry(halves[0], halves[1]))
            .toList());
  }
}
