package dev.headgate.engine.ruleset;

import org.jspecify.annotations.Nullable;

/**
 * The final action that ended a rule set's work on a request.
 *
 * @param status of a rejection
 * @param body of a rejection, if the rule gives one
 * @param breach the limit that the rule found broken on its way there
 */
public record Ending(
    Kind kind,
    String rule,
    String list,
    Phase phase,
    int status,
    @Nullable String body,
    @Nullable Breach breach) {
  /** The status with which nginx closes a connection instead of answering. */
  public static final int NO_ANSWER = 444;

  /** Which final action it was. */
  public enum Kind {
    ACCEPTED,
    REJECTED,
    PASSED_ON
  }

  /**
   * A broken limit.
   *
   * @param waitMicros how long the key must rest before one more fits
   * @param byAddress whether the key is the client's address
   */
  public record Breach(long waitMicros, boolean byAddress) {}
}
