package dev.headgate.formats;

import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;

/**
 * Where something stands in a user's file.
 *
 * @param line counted from 1; 0 for the file as a whole
 */
public record Place(String file, int line) {
  public Problem problem(String message) {
    return new Problem(file, line, "", message);
  }

  /** For a file that cannot be read any further. */
  public InvalidDocumentException invalid(String message) {
    return new InvalidDocumentException(file, line, message);
  }

  @Override
  public String toString() {
    if (line == 0) {
      return file;
    }
    return file.isEmpty() ? "line " + line : file + ":" + line;
  }
}
