package dev.headgate.cluster.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.LineLog;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.internal.disk.DeferredWrites;
import dev.headgate.cluster.internal.disk.DiskFaults;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.LongSupplier;

/**
 * Who did what on this node: {@code audit.jsonl} in the data directory or {@code --audit-dir}, one
 * JSON object a line. Any thread may add to it, and none waits for the disk.
 */
public final class AuditLog implements AutoCloseable {
  public static final String FILE = "audit.jsonl";

  private static final int FORMAT = 1;
  private static final long MAX_BYTES = 16L << 20;
  private static final int OLDER_FILES = 9;
  private static final int QUEUED_ENTRIES = 4096;

  private final LineLog lines;
  private final LongSupplier clockMicros;

  /** Makes the folder if need be. This blocks. */
  public AuditLog(Path directory, LongSupplier clockMicros) {
    this(directory, clockMicros, new DeferredWrites(new DiskFaults()));
  }

  /** On a full disk, the folder is made once there is space. */
  public AuditLog(Path directory, LongSupplier clockMicros, DeferredWrites deferred) {
    try {
      deferred.runOrDefer(
          directory.resolve(FILE),
          () -> {
            Files.createDirectories(directory);
            directory.getFileSystem().provider().checkAccess(directory, AccessMode.WRITE);
          });
    } catch (IOException e) {
      throw new StartupException(
          "cannot keep the audit log in " + directory + ": " + UserFiles.reason(e), e);
    }
    this.lines =
        new LineLog(
            directory.resolve(FILE), MAX_BYTES, OLDER_FILES, QUEUED_ENTRIES, deferred.faults());
    this.clockMicros = clockMicros;
  }

  /**
   * Adds an entry: {@code record("policy_deployed", JsonObject.of("revision", 7, "author", who))}.
   * Fields must hold no secret, and what a stranger can cause must be limited by the caller.
   */
  public void record(String kind, JsonObject fields) {
    Instant now = Instant.ofEpochMilli(OffsetClock.wallMicros(clockMicros) / 1000);
    JsonObject entry = JsonObject.of("v", FORMAT, "time", now.toString(), "kind", kind);
    fields.getMap().forEach(entry.getMap()::putIfAbsent);
    lines.write(1, () -> (entry.encode() + "\n").getBytes(UTF_8));
  }

  /** Entries lost so far, to a full queue or a failing disk. */
  public long dropped() {
    return lines.dropped();
  }

  /** Writes out what is queued. This blocks. */
  @Override
  public void close() {
    lines.close();
  }
}
