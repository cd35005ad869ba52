package dev.headgate.cluster;

/** The addresses on the event bus. Those under {@code headgate.private} may change at any time. */
public final class Addresses {

  /** Takes a revision as JSON bytes, and replies once the node enforces it. */
  public static final String REVISIONS = "headgate.private.revisions";

  /** Each member's own: where nodes tell each other which cluster they belong to. */
  public static final String GREETINGS = "headgate.private.greetings";

  /** Each member's own: answers with its revision and health. */
  public static final String STATUS = "headgate.private.status";

  /** On a limiter: takes a batch of charges, and replies with their answers. */
  public static final String CHARGES = "headgate.private.charges";

  /** On a limiter: replies with the partitions that it serves. */
  public static final String STANDING = "headgate.private.standing";

  /** On a limiter: takes another's handovers and checkpoints. */
  public static final String LIMITER_REPORTS = "headgate.private.limiter-reports";

  /** On a rules node: takes an operator's look-up or reset, and replies with its local counts. */
  public static final String NODE_COUNTS = "headgate.private.node-counts";

  /** Each member's: gives the number and the hash of the revision that it enforces. */
  public static final String REVISION_STAMP = "headgate.private.revisions.stamp";

  /** Each member's: gives that revision. */
  public static final String REVISION_COPY = "headgate.private.revisions.copy";

  /** Each admin's: takes a content hash, and gives that content if it has it. */
  public static final String POLICY_CONTENT = "headgate.private.revisions.content";

  /** Public: takes changes to the rules, and deploys them. */
  public static final String RULES_UPDATE = "headgate.rules.update";

  /** Public: each new revision is published here. */
  public static final String RULES_DEPLOYED = "headgate.rules.deployed";

  /** Published by the analytics role once they are stored: {@code {events: [...]}}. */
  public static final String EVENTS = "headgate.events";

  /** The stem of each analytics member's own addresses, which {@code events.Call} lists. */
  public static final String ANALYTICS = "headgate.private.analytics";

  private Addresses() {}

  /** Takes a compiled policy for one verticle in this process, and replies once it is in use. */
  public static String policyFollower(int number) {
    return "headgate.private.policy." + number;
  }
}
