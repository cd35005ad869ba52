package dev.headgate.formats.nginx;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.formats.Directive;
import dev.headgate.formats.Untranslatable;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.stream.Collectors;

/** Turns the key of a zone into a rule's. An empty key is not counted. */
final class ZoneKeys {
  static final String SERVER_NAME = "server_name";

  private static final Map<String, String> PARTS =
      Map.of(
          "binary_remote_addr",
          "client_ip",
          "remote_addr",
          "client_ip",
          "host",
          "host",
          "request_method",
          "method");

  private ZoneKeys() {}

  static List<String> variablesIn(String key) {
    return Lookups.REFERENCE
        .matcher(key)
        .results()
        .map(MatchResult::group)
        .map(Lookups::nameIn)
        .toList();
  }

  /** The server's name is left out: it is the same for a rule's requests, and names its counter. */
  static void write(Directive zone, String zoneName, String key, Lookups lookups, ObjectNode rule)
      throws Untranslatable {
    List<String> variables =
        variablesIn(key).stream().filter(name -> !name.equals(SERVER_NAME)).toList();
    if (PARTS.keySet().containsAll(variables)) {
      String parts = variables.stream().map(PARTS::get).distinct().collect(Collectors.joining("+"));
      if (!parts.equals("client_ip")) {
        rule.put("key", parts.isEmpty() ? "static" : parts);
      }
      return;
    }
    String rest = key.replaceAll("\\$(server_name\\b|\\{server_name})", "-");
    if (rest.matches("\\$http_\\w+") && !rest.equals("$http_host")) {
      rule.put("key", "header:" + rest.substring("$http_".length()).replace('_', '-'));
    } else {
      rule.put("key", "var:" + lookups.variable(rest, zoneName + "_key", zone.place()));
    }
    rule.put("on_missing_key", "skip");
  }
}
