package dev.headgate.formats.logs;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.headgate.engine.net.IpAddress;
import java.io.IOException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Caddy's JSON log, in which requests stand among other messages. */
final class CaddyFormat extends JsonFormat {
  /** Caddy hides these unless {@code log_credentials} is on. */
  private static final Set<String> CREDENTIALS =
      Set.of("cookie", "set-cookie", "authorization", "proxy-authorization");

  private final Set<String> redacted = new HashSet<>();

  @Override
  boolean read(JsonParser json, Draft draft) throws IOException, UnreadableLineException {
    boolean isCaddys = false;
    boolean hasRequest = false;
    double endMillis = -1;
    double durationMillis = 0;
    for (String field = nextField(json); field != null; field = nextField(json)) {
      switch (field) {
        case "logger" -> {
          // The error log and the proxy's debug log repeat requests that the access log has.
          if (!text(json).startsWith("http.log.access")) {
            return false;
          }
        }
        case "ts" -> {
          isCaddys = true;
          endMillis = time(json);
        }
        case "request" -> hasRequest = readRequest(json, draft);
        case "status" -> draft.status = status(json);
        case "duration" -> durationMillis = json.getValueAsDouble() * 1000;
        case "resp_headers" ->
            readHeaders(json, draft.wanted()::responseHeader, draft::responseHeader);
        default -> {}
      }
      json.skipChildren();
    }
    if (!isCaddys) {
      throw new UnreadableLineException("it is JSON, but neither Caddy's nor Headgate's");
    }
    // The line is written when the request ends.
    draft.atMillis = Math.round(endMillis - durationMillis);
    draft.durationMillis = Math.round(endMillis) - draft.atMillis;
    return hasRequest;
  }

  /** Caddy can be told to count in seconds, milliseconds or nanoseconds. */
  private static double time(JsonParser json) throws IOException, UnreadableLineException {
    if (!json.currentToken().isNumeric()) {
      return (double) Timestamps.iso(text(json));
    }
    double number = json.getDoubleValue();
    return number < 1e11 ? number * 1000 : number < 1e14 ? number : number / 1e6;
  }

  private boolean readRequest(JsonParser json, Draft draft)
      throws IOException, UnreadableLineException {
    if (!json.hasToken(JsonToken.START_OBJECT)) {
      return false;
    }
    String peer = "";
    for (String field = nextField(json); field != null; field = nextField(json)) {
      switch (field) {
        case "remote_ip", "remote_addr" -> peer = text(json);
        case "client_ip" -> draft.client = IpAddress.parse(text(json));
        case "method" -> draft.method = text(json);
        case "host" -> draft.host = text(json);
        case "uri" -> draft.target = text(json);
        case "proto" -> draft.version = text(json);
        case "tls" -> draft.tls = true;
        case "headers" -> readHeaders(json, draft.wanted()::header, draft::header);
        default -> {}
      }
      json.skipChildren();
    }
    peer = peer.isEmpty() && draft.client != null ? draft.client.toString() : peer;
    draft.peer(peer, 0, peer.length());
    return true;
  }

  private void readHeaders(
      JsonParser json, Predicate<String> wanted, BiConsumer<String, String> sink)
      throws IOException {
    if (!json.hasToken(JsonToken.START_OBJECT)) {
      return;
    }
    for (String name = nextField(json); name != null; name = nextField(json)) {
      if (!json.hasToken(JsonToken.START_ARRAY) || !wanted.test(name)) {
        json.skipChildren();
        continue;
      }
      boolean shown = false;
      while (json.nextToken() != JsonToken.END_ARRAY) {
        String value = text(json);
        // Taken at its word, it would put all clients on one counter.
        if (!value.equals("REDACTED")) {
          sink.accept(name, value);
          shown = true;
        }
      }
      if (!shown && CREDENTIALS.contains(name.toLowerCase(Locale.ROOT))) {
        redacted.add(name.toLowerCase(Locale.ROOT));
      }
    }
  }

  @Override
  public boolean records(Detail detail) {
    return detail.kind() != Detail.Kind.BODY && !redacted.contains(detail.name());
  }
}
