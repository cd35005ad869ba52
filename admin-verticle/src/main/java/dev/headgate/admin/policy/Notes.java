package dev.headgate.admin.policy;

import dev.headgate.engine.document.Field;

/** What people say of a revision. */
public final class Notes {
  private static final int MAX_CHARS = 500;

  private Notes() {}

  public static String read(Field note) {
    String text = note.text().orElse("").strip();
    if (text.length() > MAX_CHARS) {
      note.report("may have at most " + MAX_CHARS + " characters");
    }
    return text;
  }

  /** What was done, and the user's reason if one was given. */
  public static String of(String deed, String reason) {
    return reason.isEmpty() ? deed : deed + ": " + reason;
  }
}
