package dev.headgate.cluster.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineLogTest {
  @Test
  void linesBehindASlowWriteAreBoundedByTheirSize(@TempDir Path folder) {
    CompletableFuture<byte[]> slow = new CompletableFuture<>();
    try (LineLog log = new LineLog(folder.resolve("log"), 1000, 1, 100)) {
      log.write(1, 0, slow::join);
      for (int i = 0; i < 10; i++) {
        log.write(1, LineLog.MAX_QUEUED_BYTES / 2 + 1, () -> "long\n".getBytes(UTF_8));
      }
      slow.complete("first\n".getBytes(UTF_8));

      assertThat(log.dropped()).isEqualTo(8);
    }
    assertThat(folder.resolve("log")).hasContent("first\nlong\nlong\n");
  }
}
