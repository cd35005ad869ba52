package dev.headgate.formats.cloudflare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.expression.ExpressionException;
import dev.headgate.engine.expression.Expressions;
import dev.headgate.formats.Pitfalls;
import dev.headgate.formats.Place;
import dev.headgate.formats.Translation;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns what a rate rule counts by into a key. */
final class Characteristics {
  private static final Pattern NAMED =
      Pattern.compile(
          "http\\.request\\.(headers|cookies|uri\\.args|body\\.form)\\[\"([^\"+]+)\"](\\[0])?");
  private static final Pattern JSON_FIELD =
      Pattern.compile(
          "lookup_json_(?:string|integer)\\(\\s*http\\.request\\.body\\.raw((?:\\s*,\\s*\"[^\".+]+\")++)\\s*\\)");
  private static final Map<String, String> PLAIN =
      Map.of(
          "ip.src", "client_ip",
          "http.host", "host",
          "http.request.method", "method",
          "http.request.uri.path", "path");
  private static final Map<String, String> PARTS =
      Map.of(
          "headers", "header", "cookies", "cookie", "uri.args", "query", "body.form", "body_form");

  private Characteristics() {}

  /** Throws {@link IllegalArgumentException} at one that only Cloudflare can know. */
  static String key(JsonNode characteristics, Place place, Translation translation) {
    if (!characteristics.isArray()) {
      throw new IllegalArgumentException(
          "ratelimit.characteristics must be a list, such as [\"ip.src\"]");
    }
    List<String> parts =
        characteristics
            .valueStream()
            .map(each -> each.asText().strip())
            .filter(each -> !each.equals("cf.colo.id"))
            .map(each -> part(each, place, translation))
            .toList();
    if (parts.stream().anyMatch(part -> part.contains(":")) && !parts.contains("client_ip")) {
      translation.report().warn(place, Pitfalls.missingKey("Cloudflare", String.join("+", parts)));
    }
    return parts.isEmpty() ? "static" : String.join("+", parts);
  }

  private static String part(String characteristic, Place place, Translation translation) {
    Matcher named = NAMED.matcher(characteristic);
    if (named.matches()) {
      return PARTS.get(named.group(1)) + ":" + named.group(2);
    }
    Matcher json = JSON_FIELD.matcher(characteristic);
    if (json.matches()) {
      return "body_json:"
          + json.group(1).replaceAll("\"?\\s*,\\s*\"", ".").replaceAll("^\\.|\"$", "");
    }
    String plain = PLAIN.get(characteristic);
    if (plain != null) {
      return plain;
    }
    try {
      Expressions.value(characteristic);
    } catch (ExpressionException unknown) {
      throw new IllegalArgumentException(
          "characteristic " + Field.quote(characteristic) + ": " + unknown.getMessage(), unknown);
    }
    String name = characteristic.replaceFirst("(?s)\\(.*", "").replaceFirst(".*\\.", "");
    return "var:"
        + translation.variable(name, Translation.object().put("expression", characteristic), place);
  }
}
