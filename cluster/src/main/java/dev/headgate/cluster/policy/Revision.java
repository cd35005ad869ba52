package dev.headgate.cluster.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.HexFormat;

/**
 * One numbered version of the policy. Nobody may change its tree.
 *
 * @param contentHash SHA-256 of the policy, the same whatever its layout and its order of fields
 */
public record Revision(
    long number,
    Instant createdAt,
    String author,
    String note,
    JsonNode policy,
    String contentHash) {
  private static final JsonMapper JSON = new JsonMapper();

  public static Revision of(
      long number, Instant createdAt, String author, String note, JsonNode policy) {
    return new Revision(number, createdAt, author, note, policy.deepCopy(), hash(policy));
  }

  public static Revision fromJson(byte[] bytes) throws IOException {
    JsonNode json = JSON.readTree(bytes);
    return new Revision(
        json.required("revision").asLong(),
        Instant.parse(json.required("created_at").asText()),
        json.required("author").asText(),
        json.required("note").asText(),
        json.required("policy"),
        json.required("content_hash").asText());
  }

  public byte[] toJson() throws IOException {
    return JSON.writeValueAsBytes(
        JSON.createObjectNode()
            .put("revision", number)
            .put("created_at", createdAt.toString())
            .put("author", author)
            .put("note", note)
            .put("content_hash", contentHash)
            .set("policy", policy));
  }

  /** A total order, so that nodes agree on the newest in whatever order they hear of them. */
  public boolean supersedes(Revision other) {
    return number != other.number
        ? number > other.number
        : contentHash.compareTo(other.contentHash) > 0;
  }

  private static String hash(JsonNode policy) {
    try {
      byte[] canonical =
          JSON.writer().with(JsonNodeFeature.WRITE_PROPERTIES_SORTED).writeValueAsBytes(policy);
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(canonical));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
