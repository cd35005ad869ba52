package dev.headgate.engine.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Numbers;

/** A whole policy in a few characters: {@code 100/1m}, or {@code 5/s}. */
public final class LimitShorthand {
  private LimitShorthand() {}

  /**
   * The policy of one rule per client address.
   *
   * @throws IllegalArgumentException with the cause and the fix
   */
  public static JsonNode document(String shorthand) {
    String[] halves = shorthand.split("/", -1);
    if (halves.length != 2 || halves[1].isBlank()) {
      throw new IllegalArgumentException(
          Field.quote(shorthand) + " is not a limit; write one like 100/1m");
    }
    long events = Numbers.parseWhole(halves[0], 1, QuotaReader.MAX_EVENTS);
    String window = halves[1].strip();
    ObjectNode policy = JsonNodeFactory.instance.objectNode();
    policy
        .putArray("rules")
        .addObject()
        .put("name", "per-client")
        .put("events", (int) events)
        .put("window", Character.isDigit(window.charAt(0)) ? window : "1" + window);
    try {
      PolicyReader.read(policy);
    } catch (InvalidDocumentException invalid) {
      throw new IllegalArgumentException(
          "the window: " + invalid.problems().get(0).message(), invalid);
    }
    return policy;
  }
}
