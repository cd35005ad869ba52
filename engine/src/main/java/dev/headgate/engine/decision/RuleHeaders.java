package dev.headgate.engine.decision;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.policy.HeaderFamily;
import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Rule;
import java.util.HexFormat;

/**
 * The header values that a rule sends the same every time.
 *
 * @param name the rule's name, with what a quoted header value cannot hold percent-encoded
 */
record RuleHeaders(
    boolean sendsLegacy,
    boolean sendsIetf,
    String name,
    String limit,
    String legacyPolicy,
    String ietfPolicy) {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  static RuleHeaders of(Rule rule) {
    String name = encode(rule.name());
    Quota quota = rule.quota();
    if (quota == null) {
      return new RuleHeaders(false, false, name, "", "", "");
    }
    Limit limit = quota.limit();
    boolean inFlight = limit.algorithm() == Algorithm.CONCURRENCY;
    String span =
        inFlight
            ? "qu=\"concurrent-requests\""
            : "w=" + LimitHeaders.ceilSeconds(limit.windowMicros());
    return new RuleHeaders(
        rule.headers().contains(HeaderFamily.X_RATELIMIT),
        rule.headers().contains(HeaderFamily.IETF),
        name,
        Long.toString(limit.burst()),
        limit.events() + (inFlight ? "" : ";w=" + quota.window()) + ";name=\"" + name + "\"",
        "\"" + name + "\";q=" + limit.events() + ";" + span);
  }

  private static String encode(String name) {
    StringBuilder encoded = new StringBuilder();
    for (byte b : name.getBytes(UTF_8)) {
      if (b >= ' ' && b <= '~' && b != '"' && b != '\\' && b != '%') {
        encoded.append((char) b);
      } else {
        encoded.append('%').append(HEX.toHexDigits(b));
      }
    }
    return encoded.toString();
  }
}
