package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.policy.Revision;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a deploy went.
 *
 * @param isNew false if nothing had changed, so that the revision is the one that was in force
 * @param files what the hooks wrote
 * @param problems what the hooks could not do
 */
public record Deployment(
    Revision revision,
    boolean isNew,
    List<Reach> nodes,
    List<String> files,
    List<String> problems) {

  /** Whether a node enforces the revision: it does unless there is a problem. */
  public record Reach(String name, @Nullable String problem) {}

  /** What keeps the deploy from being complete, for people. */
  public List<String> shortfalls() {
    return Stream.concat(
            nodes.stream()
                .filter(node -> node.problem() != null)
                .map(node -> node.name() + " does not enforce it: " + node.problem()),
            problems.stream())
        .toList();
  }

  String status() {
    return shortfalls().isEmpty() ? "deployed" : "partial";
  }

  public ObjectNode toJson() {
    List<String> shortfalls = shortfalls();
    String outcome = isNew ? "revision %d is deployed" : "nothing has changed; revision %d stays";
    String but = shortfalls.isEmpty() ? "" : ", but " + String.join("; ", shortfalls);
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("status", status())
            .put("message", outcome.formatted(revision.number()) + but)
            .put("revision", revision.number())
            .put("changed", isNew)
            .put("reloaded", shortfalls.isEmpty())
            .put("timestamp", revision.createdAt().toString());
    files.forEach(json.putArray("files")::add);
    ArrayNode reached = json.putArray("nodes");
    for (Reach node : nodes) {
      ObjectNode entry =
          reached.addObject().put("name", node.name()).put("enforced", node.problem() == null);
      if (node.problem() != null) {
        entry.put("problem", node.problem());
      }
    }
    return json;
  }
}
