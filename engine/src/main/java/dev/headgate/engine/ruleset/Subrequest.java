package dev.headgate.engine.ruleset;

import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.Headers;
import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request that a rule makes. It has no body, and passes no rules itself.
 *
 * @param server null for the upstream of the request that caused it
 * @param headers to set on top of any that are forwarded; an empty value removes its header
 */
public record Subrequest(
    @Nullable URI server,
    String method,
    String target,
    boolean forwardsHeaders,
    Map<String, String> headers) {
  /** What came back. A server that could not be asked answers 502 or 504, as in nginx. */
  public record Answer(int status, Headers headers, Body body) {}
}
