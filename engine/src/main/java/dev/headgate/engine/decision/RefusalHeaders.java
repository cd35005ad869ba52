package dev.headgate.engine.decision;

import dev.headgate.engine.policy.Action;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiConsumer;

/** The headers that only a refusal has. */
final class RefusalHeaders {
  private static final String RETRY_AFTER = "Retry-After";
  private static final String POLICY = "X-RateLimit-Policy";
  private static final String CHALLENGE = "Headgate-Challenge";
  private static final String EXPOSED =
      String.join(
          ", ",
          RETRY_AFTER,
          POLICY,
          CHALLENGE,
          LimitHeaders.LIMIT,
          LimitHeaders.REMAINING,
          LimitHeaders.RESET,
          LimitHeaders.IETF_STATE,
          LimitHeaders.IETF_POLICY,
          "X-Request-Id");

  private RefusalHeaders() {}

  static void write(Decision decision, Set<String> corsOrigins, BiConsumer<String, String> sink) {
    if (decision.retryAfterSeconds() > 0) {
      sink.accept(RETRY_AFTER, Long.toString(decision.retryAfterSeconds()));
    }
    Hit hit = decision.refusedBy();
    if (hit != null && hit.headers().sendsLegacy()) {
      sink.accept(POLICY, hit.headers().legacyPolicy());
    }
    if (hit != null && hit.action() == Action.CHALLENGE) {
      sink.accept(CHALLENGE, "1");
    }
    sink.accept("Cache-Control", "no-store");
    String origin = corsOrigins.isEmpty() ? null : decision.request().headers().first("origin");
    if (origin != null) {
      writeCors(origin, corsOrigins, sink);
    }
  }

  private static void writeCors(
      String origin, Set<String> allowed, BiConsumer<String, String> sink) {
    boolean named = allowed.contains(origin.toLowerCase(Locale.ROOT));
    sink.accept("Vary", "Origin");
    if (named || allowed.contains("*")) {
      sink.accept("Access-Control-Allow-Origin", named ? origin : "*");
      sink.accept("Access-Control-Expose-Headers", EXPOSED);
    }
    if (named) {
      sink.accept("Access-Control-Allow-Credentials", "true");
    }
  }
}
