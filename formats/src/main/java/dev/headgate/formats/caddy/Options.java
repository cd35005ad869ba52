package dev.headgate.formats.caddy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.headgate.engine.net.IpRange;
import dev.headgate.formats.Directive;
import dev.headgate.formats.Translation;
import dev.headgate.formats.route.Atom;
import dev.headgate.formats.route.Cond;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A Caddyfile's global options: the order of directives, and whom it takes for the client. */
final class Options {
  private static final List<String> USUAL_ORDER =
      List.of(
          ("waf tracing map vars fs root log_append log_skip header request_body redir method rewrite uri try_files"
                  + " rate_limit basicauth basic_auth forward_auth request_header encode push intercept templates invoke"
                  + " handle handle_path route abort error copy_response respond metrics reverse_proxy php_fastcgi"
                  + " file_server acme_server")
              .split(" "));
  private static final List<String> PRIVATE_RANGES =
      List.of("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "fd00::/8", "::1");

  private final Translation translation;
  private final Environment environment;
  private final List<String> order = new ArrayList<>(USUAL_ORDER);
  private boolean trustsProxies;

  Options(Translation translation, Environment environment) {
    this.translation = translation;
    this.environment = environment;
  }

  void read(Directive global) {
    for (Directive option : global.block()) {
      switch (option.name()) {
        case "order" -> reorder(option);
        case "servers" -> option.block().forEach(this::serverOption);
        default -> translation.report().passOver(option.name());
      }
    }
  }

  Environment environment() {
    return environment;
  }

  boolean trustsProxies() {
    return trustsProxies;
  }

  int position(Directive directive) {
    return order.indexOf(directive.name().equals("handle_path") ? "handle" : directive.name());
  }

  /** The matchers {@code client_ip} and {@code remote_ip}. */
  Cond addresses(Directive matcher) {
    boolean forwarded = matcher.arg(0).equals("forwarded");
    List<String> ranges;
    try {
      ranges = ranges(forwarded ? matcher.from(0) : matcher);
    } catch (IllegalArgumentException invalid) {
      return new Cond.Unknown(matcher.place(), String.valueOf(invalid.getMessage()));
    }
    if (ranges.isEmpty()) {
      return Cond.FALSE;
    }
    if (forwarded || !trustsProxies || matcher.name().equals("client_ip")) {
      return Atom.written("ip.src", "ip.src in {" + String.join(" ", ranges) + "}");
    }
    ObjectNode definition = Translation.object().put("from", "$realip_remote_addr");
    ObjectNode listed = definition.putArray("cases").addObject();
    ranges.forEach(listed.putArray("in")::add);
    listed.put("value", "listed");
    return Atom.is(
        "var." + translation.variable("peer_listed", definition, matcher.place()), "listed");
  }

  private static List<String> ranges(Directive directive) {
    return directive.args().stream()
        .flatMap(
            range ->
                range.equals("private_ranges")
                    ? PRIVATE_RANGES.stream()
                    : Stream.of(IpRange.parse(range).toString()))
        .toList();
  }

  private void reorder(Directive option) {
    order.remove(option.arg(0));
    int other = order.indexOf(option.arg(2));
    order.add(
        switch (option.arg(1)) {
          case "last" -> order.size();
          case "before" -> Math.max(0, other);
          case "after" -> other + 1;
          default -> 0;
        },
        option.arg(0));
  }

  private void serverOption(Directive option) {
    switch (option.name()) {
      case "trusted_proxies" -> trust(option);
      case "client_ip_headers" -> {
        translation.global("client_ip_header", TextNode.valueOf(option.arg(0)), option.place());
        if (option.args().size() > 1) {
          translation
              .report()
              .warn(option.place(), "Headgate reads one header, so only the first is used");
        }
      }
      default -> translation.report().passOver(option.name());
    }
  }

  private void trust(Directive option) {
    String problem =
        environment.complaint(option).orElse("Headgate cannot fetch a list of proxies");
    if (option.arg(0).equals("static") && option.args().size() > 1) {
      try {
        ArrayNode proxies = JsonNodeFactory.instance.arrayNode();
        ranges(option.from(0)).forEach(proxies::add);
        translation.global("trusted_proxies", proxies, option.place());
        trustsProxies = true;
        return;
      } catch (IllegalArgumentException invalid) {
        problem = invalid.getMessage();
      }
    }
    translation
        .report()
        .warn(
            option.place(),
            problem
                + "; until the proxies are in global.trusted_proxies, each counts as one client");
  }
}
