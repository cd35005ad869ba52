package dev.headgate.cluster.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.cluster.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataDirectoryTest {
  @TempDir Path folder;

  @Test
  void theFolderAndItsFilesAreForTheOwnerAlone() throws IOException {
    Path root = folder.resolve("a/b");
    try (DataDirectory directory = DataDirectory.open(root)) {
      directory.write("state", "old".getBytes(UTF_8));
      directory.write("state", "new".getBytes(UTF_8));
    }
    assertThat(root.resolve("state")).hasContent("new");
    assertThat(permissions(root)).isEqualTo("rwx------");
    assertThat(permissions(root.resolve("state"))).isEqualTo("rw-------");
  }

  @Test
  void oneNodeAtATime() {
    try (DataDirectory first = DataDirectory.open(folder)) {
      assertThatThrownBy(() -> DataDirectory.open(folder.resolve(".")))
          .hasMessageContaining("in use");
    }
    DataDirectory.open(folder).close();
  }

  @Test
  void neitherAFailedWriteNorACrashLeavesAnythingBehind() throws IOException {
    Files.createFile(folder.resolve("1.headgate-unfinished"));
    Files.createDirectories(folder.resolve("taken/inner"));
    try (DataDirectory directory = DataDirectory.open(folder)) {
      assertThatThrownBy(() -> directory.write("taken", new byte[1]))
          .isInstanceOf(IOException.class);
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("lock", "taken");
  }

  @Test
  void anIdentityIsMadeOnceForEachDirectory() {
    NodeIdentity first = identityIn(folder.resolve("one"));
    NodeIdentity other = identityIn(folder.resolve("two"));

    assertThat(identityIn(folder.resolve("one"))).isEqualTo(first);
    assertThat(other.clusterId()).isNotEqualTo(first.clusterId());
    assertThat(other.keyHasher()).isNotEqualTo(first.keyHasher());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                                 | is damaged
          null                                               | is damaged
          [1]                                                | is damaged
          {"format": 1, "clu                                 | is damaged
          {"format": 1, "cluster_id": "a", "hash_key": "12"} | is damaged
          {"format": 2}                                      | a newer Headgate
          """)
  void anUnusableIdentityIsRefusedUntouched(String content, String message) throws IOException {
    Path file = Files.writeString(folder.resolve("identity.json"), content);

    assertThatThrownBy(() -> identityIn(folder))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(message);
    assertThat(file).hasContent(content);
  }

  private static NodeIdentity identityIn(Path root) {
    try (DataDirectory directory = DataDirectory.open(root)) {
      return NodeIdentity.loadOrCreate(directory, "a", Instant.EPOCH);
    }
  }

  private static String permissions(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
