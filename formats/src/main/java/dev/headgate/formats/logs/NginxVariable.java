package dev.headgate.formats.logs;

import java.util.Collections;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one variable of an nginx {@code log_format} tells about a request.
 *
 * @param setter null if it tells nothing
 * @param details what the log records by having it
 */
record NginxVariable(String name, @Nullable Setter setter, Set<Detail> details) {
  static final Set<String> CLIENTS = Set.of("remote_addr", "realip_remote_addr");
  static final Set<String> TIMES = Set.of("msec", "time_iso8601", "time_local");
  static final Set<String> TARGETS = Set.of("request", "request_uri", "uri", "document_uri");
  static final Set<String> HOSTS = Set.of("host", "http_host", "server_name");

  /** Notes a value in a draft. */
  @FunctionalInterface
  interface Setter {
    void set(String value, Draft draft) throws UnreadableLineException;
  }

  boolean isIgnored() {
    return setter == null;
  }

  void set(String value, Draft draft) throws UnreadableLineException {
    if (setter != null) {
      setter.set(value, draft);
    }
  }

  /** Where several variables tell the same thing, only the one that tells it best is read. */
  static NginxVariable named(String name, Set<String> all) {
    return switch (name) {
      case "remote_addr" -> of(name, (value, draft) -> draft.peer(value, 0, value.length()));
      case "realip_remote_addr" ->
          unless(all, Set.of("remote_addr"), name, named("remote_addr", all));
      case "msec" -> of(name, (value, draft) -> draft.atMillis = Timestamps.secondsAsMillis(value));
      case "time_local" ->
          unless(
              all,
              Set.of("msec"),
              name,
              of(name, (value, draft) -> draft.atMillis = Timestamps.common(value, 0)));
      case "time_iso8601" ->
          unless(
              all,
              Set.of("msec", "time_local"),
              name,
              of(name, (value, draft) -> draft.atMillis = Timestamps.iso(value)));
      case "request_time" ->
          of(
              name,
              (value, draft) -> draft.durationMillis = Timestamps.secondsAsMillis(value),
              Detail.DURATION);
      case "request" ->
          of(name, (value, draft) -> draft.requestLine(value), Detail.METHOD, Detail.QUERY);
      case "request_method" -> of(name, (value, draft) -> draft.method = value, Detail.METHOD);
      case "request_uri" -> of(name, (value, draft) -> draft.target = value, Detail.QUERY);
      case "uri", "document_uri" ->
          unless(all, Set.of("request", "request_uri"), name, of(name, NginxVariable::setPath));
      case "args", "query_string" ->
          unless(
              all,
              Set.of("request", "request_uri"),
              name,
              of(name, (value, draft) -> draft.target += "?" + value, Detail.QUERY));
      case "server_protocol" -> of(name, (value, draft) -> draft.version = value);
      case "host", "http_host" -> of(name, (value, draft) -> draft.host = value, Detail.HOST);
      case "server_name" -> unless(all, Set.of("host", "http_host"), name, named("host", all));
      case "scheme" -> of(name, (value, draft) -> draft.tls = value.equals("https"), Detail.SCHEME);
      case "https", "ssl_protocol" -> of(name, (value, draft) -> draft.tls = true, Detail.SCHEME);
      case "status" ->
          of(name, (value, draft) -> draft.status(value, 0, value.length()), Detail.STATUS);
      case "content_type", "content_length" -> header(name, name);
      default -> byPrefix(name, all);
    };
  }

  private static NginxVariable byPrefix(String name, Set<String> all) {
    if (name.startsWith("http_")) {
      return header(name, name.substring("http_".length()));
    }
    if (name.startsWith("cookie_")) {
      String pair = name.substring("cookie_".length()) + "=";
      Setter cookie = (value, draft) -> draft.header("cookie", pair + value);
      return unless(all, Set.of("http_cookie"), name, of(name, cookie, Detail.header("cookie")));
    }
    if (name.startsWith("sent_http_") || name.startsWith("upstream_http_")) {
      String header = name.replaceFirst("^[a-z]+_http_", "").replace('_', '-');
      return of(
          name,
          (value, draft) -> draft.responseHeader(header, value),
          Detail.responseHeader(header));
    }
    return ignored(name);
  }

  /** nginx has decoded this path, and the engine will decode it again. */
  private static void setPath(String value, Draft draft) {
    draft.target = value.replace("%", "%25").replace("?", "%3F").replace("#", "%23") + draft.target;
  }

  private static NginxVariable header(String name, String underscored) {
    String header = underscored.replace('_', '-');
    return of(name, (value, draft) -> draft.header(header, value), Detail.header(header));
  }

  private static NginxVariable unless(
      Set<String> all, Set<String> better, String name, NginxVariable variable) {
    return Collections.disjoint(all, better) ? variable : ignored(name);
  }

  private static NginxVariable ignored(String name) {
    return new NginxVariable(name, null, Set.of());
  }

  private static NginxVariable of(String name, Setter setter, Detail... details) {
    return new NginxVariable(name, setter, Set.of(details));
  }
}
