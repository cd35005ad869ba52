package dev.headgate.formats;

import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Files as a policy of Headgate's own.
 *
 * @param partial what could be carried over; it places its problems in the original files
 */
public record Imported(Set<Format> formats, Document partial, List<Finding> findings) {
  /** The limits that the policy lacks. */
  public List<Finding> losses() {
    return findings.stream().filter(finding -> finding.kind() == Finding.Kind.LOST).toList();
  }

  /**
   * The policy, to be enforced in place of the files. Its warnings are the import's.
   *
   * @throws InvalidDocumentException if it lacks one of their limits
   */
  public Document complete() {
    if (losses().isEmpty()) {
      return partial;
    }
    List<Problem> problems = new ArrayList<>(losses().stream().map(Finding::problem).toList());
    problems.add(
        new Place(partial.source(), 0)
            .problem("to do without those limits, make a policy with headgate import --partial"));
    throw new InvalidDocumentException(problems);
  }
}
