package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.policy.CarriedFiles;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.engine.decision.PolicyTests;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.policy.NamedFiles;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;
import java.util.List;
import java.util.Map;

/** A valid policy, with the files that it names, ready to be deployed. Making one blocks. */
public record Candidate(JsonNode tree, Policy policy, Map<String, String> files) {

  /**
   * Files that are carried are not read again.
   *
   * @throws InvalidDocumentException with every problem
   */
  public static Candidate of(JsonNode tree, Map<String, String> carried, NamedFiles local) {
    CarriedFiles files = new CarriedFiles(carried, local);
    return new Candidate(tree, PolicyReader.read(Document.of(tree), files), files.used());
  }

  /** Throws with each of the policy's own tests that fails. */
  PolicyContent tested() {
    List<Problem> failures = PolicyTests.problems(policy);
    if (!failures.isEmpty()) {
      throw new InvalidDocumentException(failures);
    }
    return PolicyContent.of(tree, files);
  }
}
