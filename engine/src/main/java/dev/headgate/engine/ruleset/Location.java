package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.policy.Service;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.template.Template;
import dev.headgate.engine.template.Variable;
import java.net.URI;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a request or a subrequest is sent. The policy fixes the server; a request can fill in only
 * the rest.
 */
public final class Location {
  private static final Pattern URL = Pattern.compile("(?is)([a-z]+://[^/?$]*)(.*)");
  private static final Pattern STARTS_AS_PATH =
      Pattern.compile("(?is)|[/?].*|\\$\\{?(request_uri|document_uri|uri|url)\\b.*");

  private static final Set<String> PIECES_OF_TARGET =
      Set.of("request_uri", "url", "args", "query_string", "is_args");

  private final @Nullable URI server;
  private final Template target;

  private Location(@Nullable URI server, Template target) {
    this.server = server;
    this.target = target;
  }

  /** Reads a URL or a path, or throws {@link IllegalArgumentException}. */
  static Location parse(String text, Function<String, Template> templates) {
    Matcher url = URL.matcher(text);
    boolean absolute = url.matches();
    String rest = absolute ? url.group(2) : text;
    if (!STARTS_AS_PATH.matcher(rest).matches()) {
      throw new IllegalArgumentException(
          rest.startsWith("$")
              ? "a variable may stand only in the path or the query, so that no request can choose the host"
              : Field.quote(text)
                  + " is neither a URL nor a path; write one like http://127.0.0.1:3000/path");
    }
    return new Location(
        absolute ? Service.parseUpstream(url.group(1)) : null, templates.apply(rest));
  }

  /** How a variable's value is written into a target. */
  static Variable escaped(String name, Variable variable) {
    if (PIECES_OF_TARGET.contains(name)) {
      return variable;
    }
    if (name.equals("uri") || name.equals("document_uri") || Facts.isCapture(name)) {
      return request -> Escapes.path(variable.of(request));
    }
    if (name.startsWith("arg_")) {
      return request -> Escapes.argument(variable.of(request));
    }
    return request -> Escapes.component(variable.of(request));
  }

  /** Scheme, host and port; null for the upstream that serves the request itself. */
  public @Nullable URI server() {
    return server;
  }

  /**
   * The target of a request that is passed on. Without a path it is the request's own. A path that
   * ends in a slash goes before the request's, and any other takes its place; both keep the query.
   * One with variables or a query is the whole target.
   */
  public String passedTarget(Request request) {
    String fixed = target.constant();
    if (fixed == null || fixed.contains("?")) {
      return target(request);
    }
    if (fixed.isEmpty()) {
      return request.target();
    }
    // The normalised path has no dot segments with which to climb out of the prefix.
    String below = fixed.endsWith("/") ? Escapes.path(request.path().substring(1)) : "";
    return Escapes.target(fixed + below + (request.query().isEmpty() ? "" : "?" + request.query()));
  }

  String target(Request request) {
    String rendered = Escapes.target(target.render(request));
    return rendered.startsWith("/") ? rendered : "/" + rendered;
  }
}
