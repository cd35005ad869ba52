package dev.headgate.cluster.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.cluster.files.Lineage.Past;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineageTest {
  @TempDir Path folder;

  @Test
  void thePastOutlivesARestart() {
    try (DataDirectory directory = DataDirectory.open(folder)) {
      Lineage before = lineage(directory);
      before.notePolicy();
      before.noteFellows(List.of("a", "b"));
      before.noteFellows(List.of("c", "a"));

      assertThat(lineage(directory).past()).isEqualTo(new Past(true, List.of("c", "a", "b")));
      assertThat(lineage(directory).identity()).isEqualTo(before.identity());
    }
  }

  @Test
  void aDamagedPastIsForgottenButANewerOneIsRefused() throws IOException {
    try (DataDirectory directory = DataDirectory.open(folder)) {
      Files.writeString(folder.resolve("lineage.json"), "{\"has_pol");
      assertThat(lineage(directory).past()).isEqualTo(Past.NONE);

      Files.writeString(folder.resolve("lineage.json"), "{\"format\": 2}");
      assertThatThrownBy(() -> lineage(directory)).hasMessageContaining("newer Headgate");
      assertThat(folder.resolve("lineage.json")).hasContent("{\"format\": 2}");
    }
  }

  private static Lineage lineage(DataDirectory directory) {
    return new Lineage(directory, "a", Instant.EPOCH);
  }
}
