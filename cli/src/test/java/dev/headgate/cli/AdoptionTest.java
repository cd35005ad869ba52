package dev.headgate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.document.Document;
import dev.headgate.testkit.FreePorts;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdoptionTest {
  /** What a node keeps whichever cluster it is in. Anything else must be known to SetAside. */
  private static final String ITS_OWN =
      "lock|identity\\.json|admin-(token|port)|audit\\..*|events.*|wafflex\\.log";

  @TempDir Path data;

  @Test
  void aNodeWithAPastOfItsOwnTakesTheClustersPolicyAndLeavesNothingBehind() throws Exception {
    try (EmbeddedNode alone = node("its-own").set(Settings.DATA_DIR, data).start()) {
      alone.deploy(policy("its-own-second"));
      alone.deploy(policy("its-own-third"));
    }
    List<String> bound = names(data).stream().filter(name -> !name.matches(ITS_OWN)).toList();

    try (EmbeddedNode first = node("the-clusters").clustered().start();
        EmbeddedNode joiner = builder().set(Settings.DATA_DIR, data).join(first).start()) {
      for (EmbeddedNode member : List.of(first, joiner)) {
        assertThat(member.node().policies().current().orElseThrow().revision().policy().toString())
            .contains("the-clusters");
      }
    }

    Path aside = data.resolve("set-aside").resolve(names(data.resolve("set-aside")).get(0));
    assertThat(names(aside)).containsAll(bound);
    try (EmbeddedNode revived = builder().set(Settings.DATA_DIR, aside).start()) {
      assertThat(revived.node().policies().current().orElseThrow().revision().policy().toString())
          .contains("its-own-third");
    }
  }

  private static EmbeddedNode.Builder builder() {
    return EmbeddedNode.builder().set(Settings.UPSTREAM, "http://127.0.0.1:" + FreePorts.next());
  }

  private static EmbeddedNode.Builder node(String rule) {
    return builder().policy(policy(rule));
  }

  private static JsonNode policy(String rule) {
    return Document.parse(
            "policy", "rules: [{name: %s, events: 1, window: 1h}]".formatted(rule).getBytes(UTF_8))
        .root();
  }

  private static List<String> names(Path folder) {
    return List.of(folder.toFile().list());
  }
}
