package dev.headgate.cluster.internal.disk;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes that wait for a full disk to have space: the latest for each file, and within a folder in
 * the order in which they came. Thread-safe, and every method blocks.
 */
public final class DeferredWrites {
  /** Makes or replaces one file. It may be run many times. */
  public interface Write {
    void run() throws IOException;
  }

  private final DiskFaults faults;
  private final Map<Path, Write> byFile = new LinkedHashMap<>();

  public DeferredWrites(DiskFaults faults) {
    this.faults = faults;
  }

  public DiskFaults faults() {
    return faults;
  }

  /** Any failure but a lack of space is thrown, and not retried. */
  public synchronized void runOrDefer(Path file, Write write) throws IOException {
    Path folder = folderOf(file);
    byFile.put(file, write);
    try {
      flush(folder);
    } catch (IOException e) {
      if (!DiskErrors.isNoSpace(e, folder)) {
        byFile.remove(file);
        throw e;
      }
      faults.failed(folder, e);
    }
  }

  /** Runs the writes that wait in a folder, up to the first that fails. */
  public synchronized void flush(Path folder) throws IOException {
    for (Path file : List.copyOf(byFile.keySet())) {
      if (folderOf(file).equals(folder)) {
        requireNonNull(byFile.get(file)).run();
        byFile.remove(file);
      }
    }
  }

  /** Tries all that wait. */
  public synchronized void retry() {
    for (Path folder : byFile.keySet().stream().map(DeferredWrites::folderOf).distinct().toList()) {
      try {
        flush(folder);
      } catch (IOException e) {
        faults.failed(folder, e);
      }
    }
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }
}
