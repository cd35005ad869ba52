package dev.headgate.cluster.internal.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The folders that a node cannot write to, for its status and metrics. Thread-safe.
 *
 * <p>A fault ends once no write has failed for {@link #QUIET} and a probe succeeds. One successful
 * write proves nothing: a small file may fit where a large one does not.
 */
public final class DiskFaults {
  /** Longer than any writer waits before it tries again. */
  static final Duration QUIET = Duration.ofSeconds(5);

  private static final Logger log = LoggerFactory.getLogger(DiskFaults.class);

  private record Fault(String reason, boolean noSpace, long atNanos) {}

  /** Data, audit log, access log and temporary files: four folders at most. */
  private final Map<Path, Fault> byFolder = new ConcurrentSkipListMap<>();

  private final LongSupplier clockNanos;

  public DiskFaults() {
    this(System::nanoTime);
  }

  DiskFaults(LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
  }

  /** Notes a failed write. Only the first of a fault is logged. This blocks. */
  public void failed(Path folder, IOException cause) {
    Fault fault =
        new Fault(
            DiskErrors.reason(cause), DiskErrors.isNoSpace(cause, folder), clockNanos.getAsLong());
    if (byFolder.put(folder, fault) == null) {
      log.error("Cannot write to {}: {}. Traffic is still limited", folder, fault.reason());
    }
  }

  /** The first folder that cannot be written, and why. */
  public Optional<String> describe() {
    return byFolder.entrySet().stream()
        .findFirst()
        .map(fault -> "cannot write to " + fault.getKey() + ": " + fault.getValue().reason());
  }

  public boolean lacksSpace() {
    return byFolder.values().stream().anyMatch(Fault::noSpace);
  }

  public boolean failsOtherwise() {
    return byFolder.values().stream().anyMatch(fault -> !fault.noSpace());
  }

  /** Notices a full disk that nothing has written to yet. This blocks. */
  public void checkSpace(Path folder) {
    if (!byFolder.containsKey(folder) && DiskErrors.hasNoFreeBlock(folder)) {
      probe(folder);
    }
  }

  /** Ends the faults that are over. This blocks. */
  public void recheck() {
    byFolder.forEach(
        (folder, fault) -> {
          if (clockNanos.getAsLong() - fault.atNanos() >= QUIET.toNanos()
              && probe(folder)
              && byFolder.remove(folder, fault)) {
            log.info("{} can be written again", folder);
          }
        });
  }

  private boolean probe(Path folder) {
    try {
      DiskProbe.write(folder);
      return true;
    } catch (IOException e) {
      failed(folder, e);
      return false;
    }
  }
}
