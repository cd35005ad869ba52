package dev.headgate.engine.ban;

import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A key that one rule refuses, or a client address that everything refuses, until a time.
 *
 * @param label the address, or the key's fingerprint: never a credential
 * @param rule null for a ban on an address
 * @param stampMillis when it was imposed or lifted; of two versions of a ban, the later holds
 * @param retryAtMillis when the key will pass again, which is later than the ban's end if the limit
 *     that caused it is still used up by then
 * @param lifted kept until the ban would have ended, so that a node that missed the news cannot
 *     bring it back
 */
public record Ban(
    Subject subject,
    String label,
    @Nullable RuleRef rule,
    Origin origin,
    String reason,
    long stampMillis,
    long untilMillis,
    long retryAtMillis,
    boolean lifted) {

  /**
   * Whom a ban is on: a key's hash, within the hash of a rule's id or within {@link #EVERYWHERE}.
   */
  public record Subject(long scope, long key) {
    public static final long EVERYWHERE = 0;

    /** What people and programs call a ban on this subject. */
    public String id() {
      return HexFormat.of().toHexDigits(scope ^ key);
    }
  }

  /** The rule that imposed a ban. */
  public record RuleRef(String id, String name) {}

  /** Who imposed a ban. */
  public enum Origin {
    RULE,
    AUTO_BLOCK,
    OPERATOR
  }

  /** A ban that starts now, after which the client passes. */
  public static Ban of(
      Subject subject,
      String label,
      @Nullable RuleRef rule,
      Origin origin,
      String reason,
      long nowMillis,
      Duration duration) {
    long untilMillis = nowMillis + duration.toMillis();
    return new Ban(
        subject, label, rule, origin, reason, nowMillis, untilMillis, untilMillis, false);
  }

  public boolean holdsAt(long nowMillis) {
    return !lifted && nowMillis < untilMillis;
  }

  /**
   * A total order on the versions of one ban, so that nodes agree whatever order they hear them in.
   */
  public boolean supersedes(Ban other) {
    if (stampMillis != other.stampMillis) {
      return stampMillis > other.stampMillis;
    }
    return lifted != other.lifted ? lifted : untilMillis > other.untilMillis;
  }

  /** The next version, with another end. Its stamp is the least that supersedes this one. */
  Ban moved(long byMillis) {
    return version(stampMillis + 1, byMillis, lifted);
  }

  Ban stamped(long newStampMillis, boolean nowLifted) {
    return version(newStampMillis, 0, nowLifted);
  }

  private Ban version(long newStampMillis, long laterByMillis, boolean nowLifted) {
    return new Ban(
        subject,
        label,
        rule,
        origin,
        reason,
        newStampMillis,
        untilMillis + laterByMillis,
        retryAtMillis + laterByMillis,
        nowLifted);
  }
}
