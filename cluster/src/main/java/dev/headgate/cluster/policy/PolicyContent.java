package dev.headgate.cluster.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * All that a node needs to enforce a policy. Nobody may change its tree.
 *
 * @param files the text of each list and key file that the policy names
 * @param hash SHA-256 of both, the same whatever the policy's layout and its order of fields
 */
public record PolicyContent(JsonNode policy, Map<String, String> files, String hash) {

  public static PolicyContent of(JsonNode policy, Map<String, String> files) {
    String hash = StoredJson.hash(List.of(policy, new TreeMap<>(files)));
    return new PolicyContent(policy.deepCopy(), Map.copyOf(files), hash);
  }

  /** Throws unless the content still has the hash that it was written with. */
  public static PolicyContent fromJson(JsonNode json) throws IOException {
    Map<String, String> files = new HashMap<>();
    json.path("files")
        .properties()
        .forEach(file -> files.put(file.getKey(), file.getValue().asText()));
    PolicyContent content = of(json.path("policy"), files);
    if (!content.hash.equals(json.path("content_hash").asText())) {
      throw StoredJson.damaged(null);
    }
    return content;
  }

  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("content_hash", hash);
    json.set("policy", policy);
    files.forEach(json.putObject("files")::put);
    return json;
  }

  /** The files may hold keys, so they stay out of logs. */
  @Override
  public String toString() {
    return hash;
  }
}
