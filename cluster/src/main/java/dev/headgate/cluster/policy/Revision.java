package dev.headgate.cluster.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.internal.sync.RevisionStamp;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** One numbered version of the policy. */
public record Revision(
    long number,
    Instant createdAt,
    String author,
    String note,
    PolicyContent content,
    Options options) {

  /**
   * What decides between the revisions of a split's sides. Release 0.1.0 ignores it, and drops it.
   *
   * @param nodes how many nodes could be reached when the revision was made; 0 if unknown
   * @param ancestors the start of the content hash of each earlier revision, by number
   */
  public record Options(int nodes, Map<Long, String> ancestors) {
    public Options {
      ancestors = Map.copyOf(ancestors);
    }
  }

  public Revision(
      long number, Instant createdAt, String author, String note, PolicyContent content) {
    this(number, createdAt, author, note, content, new Options(0, Map.of()));
  }

  public static Revision of(
      long number, Instant createdAt, String author, String note, JsonNode policy) {
    return new Revision(number, createdAt, author, note, PolicyContent.of(policy, Map.of()));
  }

  /** Throws if the bytes are damaged, or were written by a newer Headgate. */
  public static Revision fromJson(byte[] bytes) throws IOException {
    JsonNode json = StoredJson.read(bytes);
    try {
      Map<Long, String> ancestors = new HashMap<>();
      json.path("ancestors")
          .forEachEntry((number, hash) -> ancestors.put(Long.valueOf(number), hash.asText()));
      return new Revision(
          json.required("revision").asLong(),
          Instant.parse(json.required("created_at").asText()),
          json.required("author").asText(),
          json.required("note").asText(),
          PolicyContent.fromJson(json),
          new Options(json.path("nodes").asInt(), ancestors));
    } catch (IllegalArgumentException | DateTimeParseException e) {
      throw StoredJson.damaged(e);
    }
  }

  public byte[] toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("revision", number)
            .put("created_at", createdAt.toString())
            .put("author", author)
            .put("note", note)
            .put("nodes", options.nodes());
    ObjectNode ancestors = json.putObject("ancestors");
    new TreeMap<>(options.ancestors())
        .forEach((number, hash) -> ancestors.put(number.toString(), hash));
    return StoredJson.write(json.setAll(content.toJson()));
  }

  public RevisionStamp stamp() {
    return new RevisionStamp(number, contentHash(), options.nodes(), options.ancestors());
  }

  /** Nobody may change this tree. */
  public JsonNode policy() {
    return content.policy();
  }

  public String contentHash() {
    return content.hash();
  }

  public boolean supersedes(Revision other) {
    return supersedes(number, contentHash(), other.number, other.contentHash());
  }

  /** A total order, so that nodes agree on the newest in whatever order they hear of them. */
  public static boolean supersedes(long number, String hash, long otherNumber, String otherHash) {
    return number != otherNumber ? number > otherNumber : hash.compareTo(otherHash) > 0;
  }
}
