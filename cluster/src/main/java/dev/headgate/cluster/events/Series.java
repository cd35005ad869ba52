package dev.headgate.cluster.events;

/**
 * What is counted exactly: one thing that one rule does.
 *
 * @param ruleService the hosts that the rule is for, as the policy writes them
 */
public record Series(
    String ruleId, String ruleName, String ruleService, EventType type, String action) {
  public static final Series ALLOWED = new Series("", "", "", EventType.ALLOWED, "allow");

  public String qualifiedName() {
    return ruleService + "/" + ruleName;
  }
}
