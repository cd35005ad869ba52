package dev.headgate.engine.policy;

/** What a rule does to a request that is over its limit or, if it has none, that it matches. */
public enum Action {
  DENY,
  BLOCK,
  /** Asks for proof of work. A client that has given it skips the rule. */
  CHALLENGE,
  LOG_ONLY,
  /** Skips all later rules. With a limit, it does so only while the key is within it. */
  ALLOW;

  public boolean refuses() {
    return this != LOG_ONLY && this != ALLOW;
  }
}
