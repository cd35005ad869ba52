package dev.headgate.cluster.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskFaultsTest {
  @TempDir Path folder;
  private long nowNanos;
  private boolean full = true;
  private final DiskFaults faults = new DiskFaults(() -> nowNanos);
  private final DeferredWrites deferred = new DeferredWrites(faults);
  private final List<String> written = new ArrayList<>();

  @Test
  void aFaultEndsAfterAQuietTimeAndAProbe() throws IOException {
    Path logs = folder.resolve("logs");
    faults.failed(logs, new IOException("No space left on device"));
    faults.recheck();
    assertThat(faults.lacksSpace()).isTrue();

    nowNanos += DiskFaults.QUIET.toNanos();
    faults.recheck();
    assertThat(faults.describe())
        .contains("cannot write to " + logs + ": no such file or directory");
    assertThat(faults.failsOtherwise()).isTrue();

    Files.createDirectory(logs);
    nowNanos += DiskFaults.QUIET.toNanos();
    faults.recheck();
    assertThat(faults.describe()).isEmpty();
    assertThat(logs).isEmptyDirectory();
  }

  @Test
  void theLatestWriteOfEachFileWaitsInOrder() throws IOException {
    deferred.runOrDefer(folder.resolve("a"), () -> write("old a"));
    deferred.runOrDefer(folder.resolve("b"), () -> write("b"));
    deferred.runOrDefer(folder.resolve("a"), () -> write("new a"));
    assertThat(faults.lacksSpace()).isTrue();

    full = false;
    deferred.retry();
    deferred.retry();

    assertThat(written).containsExactly("new a", "b");
  }

  @Test
  void onlyALackOfSpaceIsWaitedOut() {
    assertThatThrownBy(
            () ->
                deferred.runOrDefer(
                    folder.resolve("a"),
                    () -> {
                      throw new AccessDeniedException("a");
                    }))
        .isInstanceOf(AccessDeniedException.class);

    deferred.retry();

    assertThat(faults.describe()).isEmpty();
  }

  private void write(String content) throws IOException {
    if (full) {
      throw new IOException("No space left on device");
    }
    written.add(content);
  }
}
