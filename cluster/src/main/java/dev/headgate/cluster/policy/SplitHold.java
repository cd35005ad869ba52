package dev.headgate.cluster.policy;

import dev.headgate.cluster.internal.sync.RevisionStamp;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Limits how long a node keeps its revision against a higher one from a smaller side of a split.
 *
 * <p>The admins normally end that within a second, by merging their histories. If a side has lost
 * its admins, the node reissues its revision under a higher number. Numbers thus only ever rise,
 * and all nodes, those of 0.1.0 too, end on the highest.
 */
final class SplitHold {
  static final Duration LIMIT = Duration.ofSeconds(10);

  private @Nullable Revision held;
  private long sinceNanos;

  /** Takes the outcome of a round, and gives the revision to enforce once the time is up. */
  Optional<Revision> after(Revision own, Optional<RevisionStamp> rival, long nowNanos) {
    if (rival.isEmpty()) {
      held = null;
    } else if (held == null || own.supersedes(held)) {
      held = own;
      sinceNanos = nowNanos;
    }
    return rival
        .filter(any -> nowNanos - sinceNanos >= LIMIT.toNanos())
        .map(higher -> reissue(own, higher));
  }

  /** Reads no clock, so that every node of the side makes the same revision. */
  private static Revision reissue(Revision own, RevisionStamp rival) {
    Map<Long, String> ancestors = rival.history();
    ancestors.putAll(own.stamp().history());
    return new Revision(
        rival.number() + 1,
        own.createdAt(),
        "cluster",
        "revision " + own.number() + " won a split, and stays in force",
        own.content(),
        new Revision.Options(own.options().nodes(), ancestors));
  }
}
