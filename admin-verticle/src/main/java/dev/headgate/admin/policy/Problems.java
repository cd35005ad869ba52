package dev.headgate.admin.policy;

import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import java.util.List;
import java.util.function.UnaryOperator;

/** Moves the problems of a whole policy to where the user wrote them. */
public final class Problems {
  private Problems() {}

  /** Gives each problem its line in the document. Any other failure is returned as it is. */
  public static Throwable located(Throwable failure, Document document) {
    return located(failure, document, UnaryOperator.identity());
  }

  /** The same, for a document in which the fields have other paths. */
  public static Throwable located(
      Throwable failure, Document document, UnaryOperator<String> path) {
    return failure instanceof InvalidDocumentException invalid
        ? new InvalidDocumentException(located(invalid.problems(), document, path))
        : failure;
  }

  public static List<Problem> located(
      List<Problem> problems, Document document, UnaryOperator<String> path) {
    return document.locate(
        problems.stream()
            .map(problem -> new Problem(path.apply(problem.field()), problem.message()))
            .toList());
  }

  /** For a document that is the rule at an index. */
  public static String withinRule(String path, int index) {
    // Of two rules with one name the later is reported, though it may be the earlier that changed.
    return path.matches("rules\\[\\d+]\\.name")
        ? "name"
        : path.replaceFirst("^rules\\[" + index + "]\\.?", "");
  }
}
