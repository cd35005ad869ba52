package dev.headgate.formats.nginx;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.formats.route.Site;

/**
 * A {@code limit_req} or {@code limit_conn} with all that it inherits.
 *
 * @param name its zone's
 * @param counter the zone, and the server too if the key is {@code $server_name}
 * @param fields the rule's, other than its name, counter and requests
 */
record NginxLimit(String name, String counter, ObjectNode fields) implements Site.Limit {
  boolean countsConnections() {
    return fields.path("algorithm").asText().equals("concurrency");
  }
}
