package dev.headgate.cli.policy;

import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import java.io.IOException;
import java.nio.file.Path;

/** Opens the policy file that a command is given. */
public final class PolicyFiles {
  private PolicyFiles() {}

  /**
   * Throws {@link InvalidDocumentException} if the file is missing, too, so that callers have one
   * case.
   */
  public static Document open(Path file) {
    try {
      return Document.parse(file.toString(), UserFiles.read(file));
    } catch (IOException unreadable) {
      throw new InvalidDocumentException("", 0, String.valueOf(unreadable.getMessage()));
    }
  }
}
