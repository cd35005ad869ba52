package dev.headgate.formats.nginx;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.headgate.engine.net.IpRange;
import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import dev.headgate.formats.Translation;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Carries over whom nginx takes for the client. */
final class RealIp {
  private RealIp() {}

  static void read(Directive http, Translation translation) {
    List<Directive> sources = named(http, "set_real_ip_from");
    Set<String> proxies = new LinkedHashSet<>();
    for (Directive source : sources) {
      try {
        proxies.add(IpRange.parse(source.arg(0)).toString());
      } catch (IllegalArgumentException invalid) {
        translation
            .report()
            .warn(source.place(), "this proxy is not trusted: " + invalid.getMessage());
      }
    }
    if (proxies.isEmpty()) {
      return;
    }
    Place place = sources.get(0).place();
    List<Directive> headers = named(http, "real_ip_header");
    if (headers.stream().anyMatch(each -> each.arg(0).equals("proxy_protocol"))) {
      translation
          .report()
          .warn(
              place,
              "Headgate does not read the PROXY protocol; have the proxy send X-Forwarded-For");
      headers = List.of();
    } else if (headers.isEmpty()) {
      translation.global("client_ip_header", TextNode.valueOf("X-Real-IP"), place);
    }
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    proxies.forEach(list::add);
    translation.global("trusted_proxies", list, place);
    for (Directive header : headers) {
      translation.global("client_ip_header", TextNode.valueOf(header.arg(0)), header.place());
      if (header.arg(0).equalsIgnoreCase("X-Forwarded-For")
          && named(http, "real_ip_recursive").stream()
              .noneMatch(each -> each.arg(0).equals("on"))) {
        translation
            .report()
            .note(
                header.place(),
                "Headgate skips every trusted hop in this header, as real_ip_recursive on does");
      }
    }
    if (http.all("set_real_ip_from").size() < sources.size() && http.all("server").size() > 1) {
      translation
          .report()
          .warn(
              place,
              "a policy has one list of trusted proxies, so these are trusted for every host");
    }
  }

  private static List<Directive> named(Directive http, String name) {
    return http.descendants().filter(each -> each.name().equals(name)).toList();
  }
}
