package dev.headgate.cli.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.headgate.testkit.ExternalTool;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A tmpfs in a mount namespace of its own, which a test may fill. */
final class SmallDisk implements AutoCloseable {
  private static final int BYTES = 8 << 20;
  private static final int INODES = 64;

  private final Process holder;
  private final Path mountPoint;

  /** Skips the test where the machine allows no such namespace. */
  SmallDisk(Path mountPoint) throws IOException {
    ExternalTool.require("nsenter");
    this.mountPoint = Files.createDirectory(mountPoint).toRealPath();
    String script =
        "mount -t tmpfs -o size=%d,nr_inodes=%d tmpfs \"$0\" && echo mounted && exec cat"
            .formatted(BYTES, INODES);
    holder =
        new ProcessBuilder(
                ExternalTool.require("unshare").toString(),
                "-Urm",
                "sh",
                "-c",
                script,
                this.mountPoint.toString())
            .redirectErrorStream(true)
            .start();
    String said = holder.inputReader(UTF_8).readLine();
    // An abort even where tools are required: no package can lift a kernel's or container's ban.
    assumeTrue("mounted".equals(said), said);
  }

  /** What to put before a command so that it sees this disk. */
  List<String> launcher() {
    return List.of("nsenter", "-t", "" + holder.pid(), "-U", "-m", "--preserve-credentials", "-w.");
  }

  /** A file on this disk, as the test can reach it. */
  Path resolve(String name) {
    return Path.of("/proc/" + holder.pid() + "/root" + mountPoint, name);
  }

  void fillBlocks() {
    assertThatIOException().isThrownBy(() -> Files.write(resolve("filler"), new byte[BYTES + 1]));
  }

  void fillInodes() {
    assertThatIOException()
        .isThrownBy(
            () -> {
              for (int i = 0; i < INODES; i++) {
                Files.createFile(resolve("filler" + i));
              }
            });
  }

  void free() throws IOException {
    try (DirectoryStream<Path> fillers = Files.newDirectoryStream(resolve(""), "filler*")) {
      for (Path filler : fillers) {
        Files.delete(filler);
      }
    }
  }

  @Override
  public void close() {
    holder.destroyForcibly();
  }
}
