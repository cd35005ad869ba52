package dev.headgate.cluster.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Map;

/** One numbered version of the policy. */
public record Revision(
    long number, Instant createdAt, String author, String note, PolicyContent content) {

  public static Revision of(
      long number, Instant createdAt, String author, String note, JsonNode policy) {
    return new Revision(number, createdAt, author, note, PolicyContent.of(policy, Map.of()));
  }

  /** Throws if the bytes are damaged, or were written by a newer Headgate. */
  public static Revision fromJson(byte[] bytes) throws IOException {
    JsonNode json = StoredJson.read(bytes);
    try {
      return new Revision(
          json.required("revision").asLong(),
          Instant.parse(json.required("created_at").asText()),
          json.required("author").asText(),
          json.required("note").asText(),
          PolicyContent.fromJson(json));
    } catch (IllegalArgumentException | DateTimeParseException e) {
      throw StoredJson.damaged(e);
    }
  }

  public byte[] toJson() {
    return StoredJson.write(
        JsonNodeFactory.instance
            .objectNode()
            .put("revision", number)
            .put("created_at", createdAt.toString())
            .put("author", author)
            .put("note", note)
            .setAll(content.toJson()));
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
