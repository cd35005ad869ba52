package dev.headgate.admin.api;

import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Gauge;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.IpAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Reads an operator's ban: on an address everywhere, or on a key under one rule. */
final class BanReader {
  private static final Duration USUAL = Duration.ofHours(1);
  private static final Duration LONGEST = Duration.ofDays(3650);
  private static final int MAX_REASON_CHARS = 500;

  private BanReader() {}

  static Ban read(Document body, CompiledPolicy policy, long nowMillis) {
    Field ban = Field.rootOf(body).withOnly("ip", "rule", "key", "duration", "until", "reason");
    Duration duration = duration(ban, Instant.ofEpochMilli(nowMillis));
    String reason = ban.get("reason").text().orElse("");
    if (reason.length() > MAX_REASON_CHARS) {
      ban.get("reason").report("is longer than " + MAX_REASON_CHARS + " characters");
    }
    Optional<Ban> read;
    if (ban.get("rule").isPresent()) {
      read = gauge(ban, policy).map(gauge -> gauge.ban(reason, nowMillis, duration));
    } else {
      ban.get("key").forbid("needs the rule that counts by it");
      read =
          ban.get("ip")
              .required("give an address, or a rule and a key")
              .as(BanReader::address)
              .map(address -> policy.banOn(address, reason, nowMillis, duration));
    }
    ban.finish();
    return read.orElseThrow();
  }

  static boolean endsAtADate(Document body) {
    return Field.rootOf(body).get("until").isPresent();
  }

  private static Optional<Gauge> gauge(Field ban, CompiledPolicy policy) {
    if (ban.get("key").isPresent()) {
      ban.get("ip").forbid("give ip or key, not both");
    }
    return ban.get(ban.get("ip").isPresent() ? "ip" : "key")
        .required("name the client that the rule is to refuse")
        .text()
        .flatMap(
            key ->
                ban.get("rule")
                    .as(
                        rule ->
                            policy
                                .gauge(rule, key)
                                .orElseThrow(
                                    () ->
                                        new IllegalArgumentException(
                                            "no deployed rule is called " + Field.quote(rule)))));
  }

  private static IpAddress address(String text) {
    IpAddress address = IpAddress.parse(text);
    if (address == null) {
      throw new IllegalArgumentException(
          Field.quote(text)
              + " is not an address"
              + (text.contains("/") ? "; a range belongs in access.deny" : ""));
    }
    return address;
  }

  private static Duration duration(Field ban, Instant now) {
    Field until = ban.get("until");
    if (until.isPresent()) {
      ban.get("duration").forbid("give duration or until, not both");
    }
    Field given = until.isPresent() ? until : ban.get("duration");
    Duration duration =
        (until.isPresent()
                ? until.instant().map(end -> Duration.between(now, end))
                : given.duration())
            .orElse(USUAL);
    if (duration.isNegative() || duration.isZero() || duration.compareTo(LONGEST) > 0) {
      given.report("must end in the future, and within 10 years");
      return USUAL;
    }
    return duration;
  }
}
