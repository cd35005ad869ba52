package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.Revision;
import java.time.Instant;

/**
 * A revision's place in the history.
 *
 * @param bytes roughly what its content takes on disk
 */
public record Entry(
    long number, Instant createdAt, String author, String note, String contentHash, long bytes) {

  static Entry of(Revision revision) {
    long bytes =
        revision.policy().toString().length()
            + revision.content().files().values().stream().mapToLong(String::length).sum();
    return new Entry(
        revision.number(),
        revision.createdAt(),
        revision.author(),
        revision.note(),
        revision.contentHash(),
        bytes);
  }

  static Entry fromJson(JsonNode json) {
    String hash = json.required("content_hash").asText();
    if (!Contents.isHash(hash)) {
      throw new IllegalArgumentException("not a hash");
    }
    return new Entry(
        json.required("revision").asLong(),
        Instant.parse(json.required("created_at").asText()),
        json.required("author").asText(),
        json.required("note").asText(),
        hash,
        json.required("bytes").asLong());
  }

  public ObjectNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("revision", number)
        .put("created_at", createdAt.toString())
        .put("author", author)
        .put("note", note)
        .put("content_hash", contentHash)
        .put("bytes", bytes);
  }

  /** Tells one deploy from every other, even after it has been renumbered. */
  String identity() {
    return createdAt + " " + contentHash + " " + author;
  }

  Revision with(PolicyContent content) {
    return new Revision(number, createdAt, author, note, content);
  }

  boolean supersedes(Entry other) {
    return Revision.supersedes(number, contentHash, other.number, other.contentHash);
  }
}
