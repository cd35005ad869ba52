package dev.headgate.formats.caddy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.formats.route.Site;
import java.util.List;

/**
 * A limit of caddy-ratelimit or caddy-waf, apart from where it applies.
 *
 * @param counter zones with the same one share their counts
 * @param fields the rule's, other than its name, key and requests
 */
record Zone(String name, String counter, List<String> key, Network network, ObjectNode fields)
    implements Site.Limit {
  /** The prefixes that count as one client. */
  record Network(int ipv4, int ipv6) {
    static final Network ONE_ADDRESS = new Network(32, 128);
  }

  boolean countsAddresses() {
    return key.contains(Placeholders.CLIENT) || key.contains(Placeholders.PEER);
  }
}
