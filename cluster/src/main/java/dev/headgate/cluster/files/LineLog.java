package dev.headgate.cluster.files;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.internal.disk.DiskFaults;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A rotating file with a thread of its own behind a bounded queue. A writer never waits: lines that
 * the disk cannot take are dropped and counted.
 */
public final class LineLog implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(LineLog.class);
  private static final int CLOSE_SECONDS = 3;

  private final Path path;
  private final RotatingFile file;
  private final ThreadPoolExecutor writer;
  private final AtomicLong dropped = new AtomicLong();
  private final DiskFaults faults;

  public LineLog(Path path, long maxBytes, int olderFiles, int queuedWrites) {
    this(path, maxBytes, olderFiles, queuedWrites, new DiskFaults());
  }

  public LineLog(Path path, long maxBytes, int olderFiles, int queuedWrites, DiskFaults faults) {
    this.faults = faults;
    this.path = path;
    this.file = new RotatingFile(path, maxBytes, olderFiles);
    this.writer =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(queuedWrites),
            task -> {
              Thread thread = new Thread(task, "headgate-" + path.getFileName());
              thread.setDaemon(true);
              return thread;
            });
  }

  /** Queues {@code count} lines, each with its line feed. They are rendered on the log's thread. */
  public void write(int count, Supplier<byte[]> lines) {
    try {
      writer.execute(() -> append(count, lines.get()));
    } catch (RejectedExecutionException fullOrClosed) {
      dropped.addAndGet(count);
    }
  }

  /** Lines lost so far, to a full queue or a failing disk. */
  public long dropped() {
    return dropped.get();
  }

  /** Writes out the queue. This blocks. */
  @Override
  public void close() {
    writer.shutdown();
    try {
      if (writer.awaitTermination(CLOSE_SECONDS, TimeUnit.SECONDS)) {
        file.close();
      }
    } catch (IOException e) {
      log.warn("Cannot close {}: {}", path, UserFiles.reason(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void append(int count, byte[] lines) {
    try {
      file.append(lines);
    } catch (IOException e) {
      dropped.addAndGet(count);
      faults.failed(requireNonNull(path.toAbsolutePath().getParent()), e);
    }
  }
}
