package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;

/** The one place where a user's bytes, from a file or a call, become a policy's document. */
public final class PolicyText {
  private PolicyText() {}

  /**
   * The document is in Headgate's own form, but not yet validated. This blocks.
   *
   * @param source a file's name, or empty
   * @throws InvalidDocumentException if the bytes cannot be read
   */
  public static Document read(String source, byte[] bytes) {
    Document document = Document.parse(source, bytes);
    return document.root().has("zones") ? fromZones(document) : document;
  }

  /** A zone limits each client of the service that it is named after. */
  private static Document fromZones(Document document) {
    ObjectNode policy = JsonNodeFactory.instance.objectNode();
    ArrayNode rules = policy.putArray("rules");
    Field root = Field.rootOf(document);
    for (Field zone : root.withOnly("zones").get("zones").items()) {
      ObjectNode rule = rules.addObject();
      zone.withOnly("name", "events", "window", "enabled")
          .members()
          .forEach((name, field) -> rule.set(name, field.node()));
      String name = rule.path("name").asText();
      rule.put("service", name.contains(".") ? name : name + ".*").put("websocket", "exempt");
    }
    root.finish();
    return Document.of(policy);
  }
}
