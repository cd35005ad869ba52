package dev.headgate.engine.document;

/**
 * Something wrong in a document, and where.
 *
 * @param source the file's name, or empty
 * @param line counted from 1; 0 if unknown
 * @param field a path such as {@code rules[2].window}; empty for the document as a whole
 * @param message the cause and, where there is one, the fix
 */
public record Problem(String source, int line, String field, String message) {

  public Problem(String field, String message) {
    this("", 0, field, message);
  }

  /** In the form that editors and terminals link: {@code file:line: field: message}. */
  @Override
  public String toString() {
    String place = source;
    if (line > 0) {
      place = source.isEmpty() ? "line " + line : source + ":" + line;
    }
    return (place.isEmpty() ? "" : place + ": ") + (field.isEmpty() ? "" : field + ": ") + message;
  }
}
