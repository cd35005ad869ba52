package dev.headgate.formats;

import dev.headgate.engine.document.Field;

/** Differences that several systems have in common, in the same words for each. */
public final class Pitfalls {
  private Pitfalls() {}

  public static String missingKey(String system, String key) {
    return "%s counts all requests that lack %s together; Headgate counts them by client address, or as on_missing_key says"
        .formatted(system, key);
  }

  public static String unread(String name, String cause) {
    return Field.quote(name) + " was not read (" + cause + "), so any limits in it are missing";
  }

  public static String accessControl(String directive) {
    return directive
        + " turns requests away without a limit, and is not imported; keep it where it is, or write it under access or as a block rule";
  }
}
