package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.Countries;
import dev.headgate.engine.net.IpRange;
import dev.headgate.engine.net.IpSet;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The settings that hold for all rules.
 *
 * @param challengeClearance how long a solved challenge is good for
 * @param corsOrigins in lower case; may hold {@code *}
 */
public record Global(
    IpSet trustedProxies,
    String clientIpHeader,
    int ipv4Prefix,
    int ipv6Prefix,
    @Nullable String countryHeader,
    @Nullable Countries countries,
    int maxInspectedBodyBytes,
    Duration challengeClearance,
    Set<HeaderFamily> headers,
    Set<String> corsOrigins,
    double jitter,
    Duration sweepInterval,
    Distribution distribution) {

  /** What a node does while the owner of a counter does not answer. */
  public enum OnLimiterFailure {
    LOCAL,
    OPEN,
    CLOSED
  }

  /** How nodes count together. None of it changes anything on a lone node. */
  public record Distribution(
      boolean enabled,
      OnLimiterFailure onFailure,
      Duration limiterTimeout,
      Duration readInterval,
      Duration writeInterval,
      @Nullable Duration purgeAge) {}

  static Global read(Field global, NamedFiles files) {
    global.withOnly(
        "trusted_proxies",
        "client_ip_header",
        "ipv4_prefix",
        "ipv6_prefix",
        "country_header",
        "geoip_database",
        "max_inspected_body",
        "challenge_clearance",
        "headers",
        "cors_origins",
        "jitter",
        "sweep_interval",
        "distributed",
        "on_limiter_failure",
        "limiter_timeout",
        "read_interval",
        "write_interval",
        "purge_age");
    return new Global(
        IpSet.of(global.get("trusted_proxies").each(item -> item.as(IpRange::parse))),
        global.get("client_ip_header").as(HeaderNames::check).orElse("X-Forwarded-For"),
        global.get("ipv4_prefix").integer(1, 32).orElse(32),
        global.get("ipv6_prefix").integer(1, 128).orElse(64),
        global.get("country_header").as(HeaderNames::check).orElse(null),
        global.get("geoip_database").as(files::countries).orElse(null),
        global.get("max_inspected_body").integer(1, 16 << 20).orElse(128 << 10),
        global.get("challenge_clearance").duration().orElse(Duration.ofMinutes(30)),
        HeaderFamily.read(global.get("headers")).orElse(Set.of(HeaderFamily.values())),
        Set.copyOf(global.get("cors_origins").each(Global::origin)),
        global.get("jitter").decimal(0, 1).orElse(0.0),
        global.get("sweep_interval").duration().orElse(Duration.ofMinutes(1)),
        new Distribution(
            global.get("distributed").flag().orElse(true),
            global
                .get("on_limiter_failure")
                .choice(OnLimiterFailure.class)
                .orElse(OnLimiterFailure.LOCAL),
            global.get("limiter_timeout").duration().orElse(Duration.ofMillis(250)),
            global.get("read_interval").duration().orElse(Duration.ofSeconds(1)),
            global.get("write_interval").duration().orElse(Duration.ofSeconds(1)),
            global.get("purge_age").duration().orElse(null)));
  }

  private static Optional<String> origin(Field field) {
    return field.as(
        text -> {
          String origin = text.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
          if (!origin.matches("\\*|[a-z][a-z0-9+.-]*://[a-z0-9._:\\[\\]-]+")) {
            throw new IllegalArgumentException(
                Field.quote(text)
                    + " is not an origin; write one like https://app.example.com, or \"*\"");
          }
          return origin;
        });
  }
}
