package dev.headgate.engine.decision;

import dev.headgate.engine.policy.Quota;
import dev.headgate.engine.policy.Reply;
import java.util.ArrayList;
import java.util.List;

/** Puts a refusal into words. */
final class Refusals {
  private static final String QUOTA_EXCEEDED =
      "https://iana.org/assignments/http-problem-types#quota-exceeded";

  private Refusals() {}

  static Refusal of(Decision decision, String requestId) {
    Hit hit = decision.refusedBy();
    int status = decision.status();
    boolean html = Refusal.wantsHtml(decision.request().headers());
    if (hit == null) {
      return Refusal.problem(
          status, "Service Unavailable", "Limits cannot be checked just now.", requestId, html);
    }
    Reply reply = hit.cause() == Hit.Cause.TOO_MANY_KEYS ? Reply.USUAL : hit.rule().reply();
    if (reply.message() != null && reply.contentType() != null) {
      return new Refusal(status, reply.contentType(), reply.message());
    }
    String detail = reply.message() == null ? detail(hit) : reply.message();
    if (html) {
      return Refusal.page(
          status, title(hit), detail + advice(decision.retryAfterSeconds()), requestId);
    }
    String type = hit.cause() == Hit.Cause.LIMIT ? QUOTA_EXCEEDED : Refusal.PLAIN_PROBLEM;
    return Refusal.json(status, type, title(hit), detail, violated(decision), requestId);
  }

  private static String title(Hit hit) {
    return switch (hit.cause()) {
      case LIMIT -> "Too Many Requests";
      case MATCH -> "Forbidden";
      case MISSING_KEY, TOO_MANY_KEYS -> "Request Refused";
    };
  }

  private static String detail(Hit hit) {
    Quota quota = hit.rule().quota();
    if (quota == null) {
      return "This request is not allowed.";
    }
    return switch (hit.cause()) {
      case MISSING_KEY -> "The request must have a value for " + quota.key() + ".";
      case TOO_MANY_KEYS -> "The request has too many values for " + quota.key() + ".";
      case LIMIT, MATCH ->
          "The limit of "
              + quota.limit().events()
              + (quota.window().isEmpty() ? " at a time" : " per " + quota.window())
              + " is used up.";
    };
  }

  private static String advice(long seconds) {
    if (seconds == 0) {
      return "";
    }
    if (seconds < 120) {
      return " Please try again in " + seconds + (seconds == 1 ? " second." : " seconds.");
    }
    long minutes = (seconds + 59) / 60;
    return " Please try again in "
        + (minutes < 120 ? minutes + " minutes." : (minutes + 59) / 60 + " hours.");
  }

  private static List<String> violated(Decision decision) {
    List<String> names = new ArrayList<>(2);
    for (Hit hit : decision.hits()) {
      if (hit.refuses() && !names.contains(hit.rule().name())) {
        names.add(hit.rule().name());
      }
    }
    return names;
  }
}
