package dev.headgate.cluster.internal.sync;

import io.vertx.core.json.JsonObject;
import java.util.HashMap;
import java.util.Map;

/**
 * What nodes need to know of two revisions to choose between them.
 *
 * @param nodes how many nodes could be reached when it was made; 0 if unknown, as from 0.1.0
 * @param ancestors the {@link #shortHash} of each earlier revision in its history, by number
 */
public record RevisionStamp(long number, String hash, int nodes, Map<Long, String> ancestors) {

  /** The header in which a revision that is pushed to a node carries its stamp. */
  public static final String HEADER = "stamp";

  private static final int SHORT_HASH_CHARS = 12;

  public static String shortHash(String hash) {
    return hash.substring(0, Math.min(hash.length(), SHORT_HASH_CHARS));
  }

  public static RevisionStamp fromJson(JsonObject json) {
    Map<Long, String> ancestors = new HashMap<>();
    json.getJsonObject("ancestors", new JsonObject())
        .forEach(each -> ancestors.put(Long.valueOf(each.getKey()), each.getValue().toString()));
    return new RevisionStamp(
        json.getLong("revision"), json.getString("hash"), json.getInteger("nodes", 0), ancestors);
  }

  public JsonObject toJson() {
    JsonObject earlier = new JsonObject();
    ancestors.forEach((number, hash) -> earlier.put(number.toString(), hash));
    return toBriefJson().put("nodes", nodes).put("ancestors", earlier);
  }

  /** Enough to tell whether two nodes have the same revision. */
  public JsonObject toBriefJson() {
    return JsonObject.of("revision", number, "hash", hash);
  }

  public boolean isSameAs(RevisionStamp other) {
    return number == other.number && hash.equals(other.hash);
  }

  /**
   * Whether the higher revision was provably made without knowledge of this one: its history gives
   * this number to another policy, and has not taken this one in under a later number. A gap in its
   * history proves nothing.
   */
  public boolean divergesFrom(RevisionStamp higher) {
    String own = shortHash(hash);
    Map<Long, String> theirs = higher.history();
    return theirs.containsKey(number)
        && theirs.entrySet().stream()
            .noneMatch(each -> each.getKey() >= number && each.getValue().equals(own));
  }

  /** Whether the other revision follows from this one, for all that is known. */
  public boolean precedes(RevisionStamp other) {
    return number < other.number && !divergesFrom(other);
  }

  /** Whether this revision wins over a higher one, which a smaller side of a split made. */
  public boolean outranks(RevisionStamp higher) {
    return higher.nodes > 0 && nodes > higher.nodes && divergesFrom(higher);
  }

  /** The ancestors and this revision, as a new map. */
  public Map<Long, String> history() {
    Map<Long, String> all = new HashMap<>(ancestors);
    all.put(number, shortHash(hash));
    return all;
  }
}
