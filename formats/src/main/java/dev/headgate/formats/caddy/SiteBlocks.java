package dev.headgate.formats.caddy;

import dev.headgate.formats.Directive;
import dev.headgate.formats.Place;
import dev.headgate.formats.Report;
import dev.headgate.formats.Source;
import dev.headgate.formats.route.Cond;
import dev.headgate.formats.route.Scope;
import dev.headgate.formats.route.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the sites of a file: blocks, one site without braces, or directives that a site imports.
 */
final class SiteBlocks {
  private static final Pattern ADDRESS =
      Pattern.compile("(?:(https?)://)?(\\[[^\\]]*]|[^:/]*)(?::([^/]*))?(/.*)?");
  private static final Pattern DIRECTIVE =
      Pattern.compile("rate_limit|waf|handle|handle_path|route|header|reverse_proxy|respond|@.*");
  private static final Pattern SERVICE_COMMENT = Pattern.compile("(?m)^# Service: (\\S+) \\|");

  private final Handlers handlers;
  private final Options options;
  private final Report report;

  SiteBlocks(Handlers handlers, Options options, Report report) {
    this.handlers = handlers;
    this.options = options;
    this.report = report;
  }

  List<Site<Zone>> read(Source source, List<Directive> file) {
    List<Directive> top = file.stream().filter(each -> !each.name().matches("|&\\(.*")).toList();
    if (top.isEmpty()) {
      return List.of();
    }
    Directive first = top.get(0);
    if (DIRECTIVE.matcher(first.name()).matches()) {
      Cond hosts = hostsOf(source);
      return List.of(site(first.place(), List.of(hosts), Set.of("443"), limits(top)));
    }
    if (!first.braced()) {
      return sites(first.withBlock(top.subList(1, top.size())));
    }
    List<Site<Zone>> sites = new ArrayList<>();
    for (Directive block : top) {
      if (DIRECTIVE.matcher(block.name()).matches()) {
        throw block
            .place()
            .invalid(block.name() + " is outside any site; is there a } too many above it?");
      }
      sites.addAll(sites(block));
    }
    return sites;
  }

  private Map<Zone, Cond> limits(List<Directive> body) {
    Map<Zone, Cond> limits =
        handlers.follow(body, false, new Matchers(options, Map.of(), "")).limits();
    limits.values().removeIf(Cond.FALSE::equals);
    return limits;
  }

  private List<Site<Zone>> sites(Directive block) {
    Map<Zone, Cond> limits = limits(block.block());
    List<Site<Zone>> sites = new ArrayList<>();
    for (String written : String.join(" ", block.words()).split("[\\s,]+", -1)) {
      Matcher address = ADDRESS.matcher(written);
      if (written.isEmpty() || !address.matches()) {
        continue;
      }
      Cond hosts =
          address.group(2).isEmpty() ? Cond.TRUE : Matchers.host(address.group(2), block.place());
      Optional<String> complaint = options.environment().complaint(block);
      if (complaint.isPresent() && !limits.isEmpty() && !written.equals(":")) {
        report.warn(
            block.place(), complaint.get() + ", so check which hosts this site's limits apply to");
      }
      if (address.group(4) != null && !limits.isEmpty()) {
        report.warn(
            block.place(),
            "the path in a site's address is ignored, so its limits cover the whole host");
      }
      String usualPort = "http".equals(address.group(1)) ? "80" : "443";
      sites.add(
          site(
              block.place(),
              List.of(hosts),
              Set.of(Objects.requireNonNullElse(address.group(3), usualPort)),
              limits));
    }
    return sites;
  }

  private static Site<Zone> site(
      Place place, List<Cond> hosts, Set<String> ports, Map<Zone, Cond> limits) {
    return new Site<>(place, hosts, ports, Set.of(), limits);
  }

  /** A file that was generated for one service says which, in a comment or by its name. */
  private static Cond hostsOf(Source source) {
    Matcher comment = SERVICE_COMMENT.matcher(source.text().content());
    Optional<String> stem =
        comment.find()
            ? Optional.of(comment.group(1))
            : ServiceFiles.serviceImportedBy(source.name());
    String service = stem.map(ServiceFiles::service).orElse("*");
    if (service.endsWith(".*")) {
      return Scope.firstLabel(service.substring(0, service.length() - 2));
    }
    return service.equals("*") ? Cond.TRUE : Matchers.host(service, source.line(0));
  }
}
