package dev.headgate.admin.policy;

import dev.headgate.engine.document.Document;
import dev.headgate.formats.Imports;
import dev.headgate.formats.Source;
import dev.headgate.formats.Surroundings;

/** The one place where a user's bytes, from a file or a call, become a policy's document. */
public final class PolicyText {
  private PolicyText() {}

  /**
   * The document is in Headgate's own form, whatever the bytes were in, but may not be valid. They
   * can draw on nothing else. This blocks.
   *
   * @param source a file's name, or empty
   * @throws InvalidDocumentException if the bytes cannot be read, or a limit in them would be lost
   */
  public static Document read(String source, byte[] bytes) {
    return read(source, bytes, Surroundings.NONE);
  }

  static Document read(String source, byte[] bytes, Surroundings surroundings) {
    return Imports.read(new Source(source, bytes), surroundings).complete();
  }
}
