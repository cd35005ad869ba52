package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.files.Lineage.Past;
import dev.headgate.cluster.files.NodeIdentity;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.time.Instant;

/**
 * What nodes tell each other, over the bus, of where they belong.
 *
 * @param judge whether the sender decides which identity the cluster has
 * @param merges how often the sender has come back from a split
 */
record Greeting(
    String memberId, Phase phase, NodeIdentity identity, Past past, boolean judge, int merges) {

  /** For how long a new cluster may turn out to be an old one that started in the wrong order. */
  static final Duration YOUTH = Duration.ofMinutes(10);

  /** A node goes through these in order. */
  enum Phase {
    JOINING,
    RUNNING,
    GONE
  }

  static Greeting fromJson(JsonObject json) {
    return new Greeting(
        json.getString("member"),
        Phase.valueOf(json.getString("phase")),
        NodeIdentity.fromJson(json.getJsonObject("identity")).orElseThrow(),
        Past.fromJson(json.getJsonObject("past")),
        json.getBoolean("judge"),
        json.getInteger("merges"));
  }

  JsonObject toJson() {
    return JsonObject.of("member", memberId, "phase", phase.name(), "judge", judge)
        .put("identity", identity.toJson())
        .put("past", past.toJson())
        .put("merges", merges);
  }

  /**
   * Whether this node's cluster should take a newcomer's identity, against the rule that the
   * newcomer adapts. It should if it has nothing to lose, or if it is minutes old and exists only
   * because its first node missed an older cluster: one that is running, or that knew that node.
   */
  boolean yieldsTo(Greeting newcomer, Instant now) {
    if (identity.isSameCluster(newcomer.identity) || !newcomer.past.hasPolicy()) {
      return false;
    }
    boolean youngerAndNew =
        identity.founded().isAfter(newcomer.identity.founded())
            && identity.founded().isAfter(now.minus(YOUTH));
    boolean missed =
        newcomer.phase == Phase.RUNNING || newcomer.past.fellows().contains(identity.founder());
    return !past.hasPolicy() || (youngerAndNew && missed);
  }
}
