package dev.headgate.cli.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cli.client.AdminOptions;
import dev.headgate.cli.text.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** {@code headgate status}. */
@Command(
    name = "status",
    header = "Show the nodes of a cluster, with their roles, revisions and health.",
    description =
        "Exits with 1 if a node is degraded, cannot write to its disk or does not answer.")
public final class StatusCommand implements Callable<Integer> {
  private static final int UNWELL = 1;

  @Mixin private AdminOptions options;

  @Override
  public Integer call() {
    JsonNode answer = options.client().get("/api/cluster");
    Table table = new Table("NODE", "ROLES", "REVISION", "HEALTH");
    boolean anyDegraded = false;
    for (JsonNode node : answer.path("nodes")) {
      List<String> roles = new ArrayList<>();
      node.path("roles").forEach(role -> roles.add(role.asText()));
      table.row(node.path("name"), String.join(",", roles), node.path("revision"), health(node));
      anyDegraded |= node.path("degraded").asBoolean() || node.hasNonNull("disk_error");
    }
    answer.path("missing").forEach(name -> table.row(name, "", "", "missing"));
    options.print(answer, table::print);
    return anyDegraded ? UNWELL : ExitCode.OK;
  }

  private static String health(JsonNode node) {
    String state = node.path("state").asText();
    if (!state.equals("ready")) {
      return state;
    }
    boolean degraded = node.path("degraded").asBoolean();
    if (node.hasNonNull("disk_error")) {
      return (degraded ? "degraded, " : "") + "bad disk: " + node.path("disk_error").asText();
    }
    return degraded ? "degraded" : "ok";
  }
}
