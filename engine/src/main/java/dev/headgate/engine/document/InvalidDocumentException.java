package dev.headgate.engine.document;

import java.util.List;
import java.util.stream.Collectors;

/** All that is wrong with a document. The message has one problem a line. */
public final class InvalidDocumentException extends RuntimeException {
  private final List<Problem> problems;

  public InvalidDocumentException(List<Problem> problems) {
    super(problems.stream().map(Problem::toString).collect(Collectors.joining("\n")));
    this.problems = List.copyOf(problems);
  }

  public InvalidDocumentException(String source, int line, String message) {
    this(List.of(new Problem(source, line, "", message)));
  }

  public List<Problem> problems() {
    return problems;
  }
}
