package dev.headgate.formats.caddy;

import dev.headgate.engine.net.HostPattern;
import dev.headgate.formats.wafctl.WafctlImporter;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The convention of one {@code <service>_rl.caddy} for each service, which its site imports. */
final class ServiceFiles {
  static final String SUFFIX = "_rl.caddy";
  static final int DEFAULT_EVENTS = 300;
  static final String DEFAULT_WINDOW = "1m";

  private static final String EVERY_HOST = "_all";
  private static final String WILDCARD = "wildcard_";
  private static final Pattern NAME = Pattern.compile("(?:.*/)?(\\w[\\w.-]{0,200})_rl\\*?\\.caddy");

  private ServiceFiles() {}

  /** The name before {@code _rl.caddy}, or before {@code _rl*.caddy} in a glob. */
  static Optional<String> serviceImportedBy(String path) {
    Matcher name = NAME.matcher(path);
    return name.matches() ? Optional.of(name.group(1)) : Optional.empty();
  }

  static String stem(HostPattern service) {
    return switch (service.kind()) {
      case ANY -> EVERY_HOST;
      case SUFFIX -> WILDCARD + "." + service.name();
      case PREFIX, EXACT -> service.name().replaceAll("[^\\w.-]", "_");
    };
  }

  /** The hosts that a file is for, as a rule's {@code service}. */
  static String service(String stem) {
    return stem.equals(EVERY_HOST)
        ? "*"
        : WafctlImporter.service(stem.replaceFirst("^" + WILDCARD + "\\.", "*."));
  }
}
