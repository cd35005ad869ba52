package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The lines that gave no request. Blank ones are not counted. */
public final class Skipped {
  private static final int MAX_EXAMPLES = 5;
  private static final int MAX_SHOWN_CHARS = 120;

  /** A line that could not be read. Its text is cut short, and may hold anything. */
  public record Example(String source, long line, String reason, String text) {}

  private final List<Example> examples = new ArrayList<>();
  private long unreadable;
  private long otherMessages;

  Skipped() {}

  static Example example(String source, long line, String reason, String text) {
    byte[] shown = text.substring(0, Math.min(text.length(), MAX_SHOWN_CHARS)).getBytes(ISO_8859_1);
    return new Example(source, line, reason, new String(shown, UTF_8));
  }

  void addUnreadable(String source, long line, String reason, String text) {
    if (unreadable++ < MAX_EXAMPLES) {
      examples.add(example(source, line, reason, text));
    }
  }

  void addOtherMessage() {
    otherMessages++;
  }

  public long lines() {
    return unreadable + otherMessages;
  }

  /** Those of the lines that are not a server's sound messages about other things. */
  public long unreadable() {
    return unreadable;
  }

  /** The first few of the unreadable lines. */
  public List<Example> examples() {
    return Collections.unmodifiableList(examples);
  }
}
