package dev.headgate.engine.decision;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes rule sets briefly, in the relaxed JSON that Wafflex's own examples use. */
final class RuleSetCase {
  private RuleSetCase() {}

  static String policy(String limits, String phases) {
    return "{ruleset: {limits: {" + limits + "}, phases: {" + phases + "}}}";
  }

  /** One list in the request phase. */
  static Gate gate(String limits, String... rules) {
    return new Gate(policy(limits, "request: [[{" + String.join("}, {", rules) + "}]]"));
  }

  static Map<String, String> upstreamHeaders(Decision decision) {
    Map<String, String> headers = new LinkedHashMap<>();
    requireNonNull(decision.ruleSetRun()).changes().writeHeaders(headers::put);
    return headers;
  }

  static List<String> tags(Decision decision) {
    return upstreamHeaders(decision).keySet().stream()
        .map(name -> name.replace("RoF-Tag-", ""))
        .toList();
  }
}
