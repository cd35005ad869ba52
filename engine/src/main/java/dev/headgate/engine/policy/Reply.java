package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import org.jspecify.annotations.Nullable;

/**
 * A rule's own wording of its refusal.
 *
 * @param status 0 for the action's usual one
 * @param contentType if given, the message is the whole body
 */
public record Reply(int status, @Nullable String message, @Nullable String contentType) {
  public static final Reply USUAL = new Reply(0, null, null);
  private static final int MAX_MESSAGE_CHARS = 65_536;

  static Reply read(Field response) {
    response.withOnly("status", "message", "content_type");
    String message = response.get("message").text().orElse(null);
    if (message == null) {
      response.get("content_type").forbid("needs a message, which is then the whole body");
    } else if (message.length() > MAX_MESSAGE_CHARS) {
      response.get("message").report("is longer than " + MAX_MESSAGE_CHARS + " characters");
    }
    return new Reply(
        response.get("status").integer(400, 599).orElse(0),
        message,
        response.get("content_type").as(Reply::checkMediaType).orElse(null));
  }

  private static String checkMediaType(String text) {
    if (!text.matches("[\\w.+-]+/[\\w.+-]+( *;[ -~]*)?")) {
      throw new IllegalArgumentException(
          Field.quote(text) + " is not a media type; write one like application/json");
    }
    return text;
  }
}
