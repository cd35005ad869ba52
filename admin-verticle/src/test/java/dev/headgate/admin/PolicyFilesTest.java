package dev.headgate.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The policy file beside the API, and the files that a policy names. */
class PolicyFilesTest extends ApiCase {
  private static final String DENY_LISTED = "{lists: {bad: {file: %s}}, access: {deny: [$bad]}}";

  @Test
  void anUnchangedFileUndoesNoLaterDeployButAChangedOneIsDeployed() throws IOException {
    write("policy.yaml", "rules: [" + rule("a", 1) + "]");
    startWithFile();
    api.ok("PUT /api/rate-rules/a", rule("a", 2));
    deploy();
    create(rule("pending", 5));
    startWithFile();
    assertThat(inForce()).containsExactly("a=2");

    write("policy.yaml", "rules: [" + rule("a", 3) + "]");
    awaitRevision(3);
    assertThat(drafted()).containsExactly("a=3", "pending=5");

    write("policy.yaml", "rulez: []");
    startWithFile();
    assertThat(inForce()).containsExactly("a=3");
  }

  @Test
  void readOnlyMakesTheFileTheOnlySource() throws IOException {
    write("policy.yaml", "rules: [" + rule("a", 1) + "]");
    startWithFile();
    create(rule("b", 1));
    deploy();
    create(rule("pending", 1));
    start(
        builder ->
            builder
                .set(Settings.POLICY, folder.resolve("policy.yaml"))
                .set(Settings.READ_ONLY, true));

    assertThat(inForce()).containsExactly("a=1").isEqualTo(drafted());
    assertThat(
            List.of(
                api.call("POST /api/rate-rules", rule("c", 1)),
                api.call("POST /api/rate-rules/deploy"),
                api.call("POST /api/revisions/2/rollback"),
                api.call("POST /api/rate-rules/a/override", "{enabled: false, duration: 1h}")))
        .allMatch(
            answer -> answer.status() == 403 && answer.at("/details").contains("--read-only"));
    assertThatThrownBy(
            () ->
                node.node()
                    .vertx()
                    .eventBus()
                    .request(Addresses.RULES_UPDATE, "{delete: [a]}")
                    .await())
        .hasMessageContaining("--read-only");
    assertThatThrownBy(() -> start(builder -> builder.set(Settings.READ_ONLY, true)))
        .hasMessageContaining("needs --policy");
  }

  @Test
  void aListIsWatchedAndTravelsInsideTheRevision() throws IOException {
    write("bad.txt", "192.0.2.1");
    write("policy.yaml", DENY_LISTED.formatted("bad.txt"));
    startWithFile();
    write("bad.txt", "192.0.2.2");
    awaitRevision(2);
    assertThat(List.of(statusFor("192.0.2.1"), statusFor("192.0.2.2"))).containsExactly(200, 403);
    assertThat(api.call("GET /api/revisions/2").text())
        .contains("bad.txt")
        .doesNotContain("192.0.2.2");

    api.ok("POST /api/revisions/1/rollback");
    write("bad.txt", "no address");
    await().during(Duration.ofMillis(1500)).until(() -> enforced().number() == 3);

    Files.delete(folder.resolve("bad.txt"));
    start();
    create(rule("a", 1));
    deploy();
    assertThat(List.of(statusFor("192.0.2.1"), statusFor("192.0.2.2"))).containsExactly(403, 200);
  }

  @Test
  void aPolicyFileWaitsForTheListThatItNames() throws IOException {
    write("policy.yaml", "{}");
    startWithFile();
    write("policy.yaml", DENY_LISTED.formatted("late.txt"));
    startWithFile();
    assertThat(enforced().number()).isEqualTo(1);
    write("late.txt", "192.0.2.1");
    awaitRevision(2);
  }

  @Test
  void onlyFilesInsideTheFolderCanBeNamed(@TempDir Path elsewhere) throws IOException {
    Path outside = Files.writeString(elsewhere.resolve("private.txt"), "private-words");
    Files.createSymbolicLink(folder.resolve("link.txt"), outside);
    write("policy.yaml", "{}");
    write("beside.txt", "private-words");
    start(builder -> builder.set(Settings.FILES_DIR, folder).secret(Secret.VIEWER_TOKEN, "viewer"));

    Map.of(
            outside.toString(),
            "is outside",
            folder.relativize(outside).toString(),
            "is outside",
            "link.txt",
            "is outside",
            "data/admin-token",
            "data directory",
            "missing.txt",
            "no such file",
            ".",
            "not a plain file")
        .forEach(
            (name, reason) ->
                assertThat(api.call("PUT /api/policy", DENY_LISTED.formatted(name)).at("/details"))
                    .contains(reason)
                    .doesNotContain("private-words"));
    assertThat(
            api.with("Authorization", "Bearer viewer")
                .call("POST /api/policy/validate", DENY_LISTED.formatted("beside.txt"))
                .text())
        .contains("read-only token")
        .doesNotContain("private-words");
  }
}
