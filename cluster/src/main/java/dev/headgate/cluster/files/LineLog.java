package dev.headgate.cluster.files;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.internal.disk.DiskFaults;
import dev.headgate.engine.internal.heap.HeapShare;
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
  private static final int USUAL_LINE_BYTES = 1024;
  static final long MAX_QUEUED_BYTES = HeapShare.bytes(100);

  private final Path path;
  private final RotatingFile file;
  private final ThreadPoolExecutor writer;
  private final AtomicLong dropped = new AtomicLong();
  private final AtomicLong queuedBytes = new AtomicLong();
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
    write(count, (long) count * USUAL_LINE_BYTES, lines);
  }

  /** The same for lines that hold about so many bytes of the heap until they are rendered. */
  public void write(int count, long heldBytes, Supplier<byte[]> lines) {
    if (queuedBytes.getAndAdd(heldBytes) >= MAX_QUEUED_BYTES) {
      drop(count, heldBytes);
      return;
    }
    try {
      writer.execute(
          () -> {
            queuedBytes.addAndGet(-heldBytes);
            append(count, lines.get());
          });
    } catch (RejectedExecutionException fullOrClosed) {
      drop(count, heldBytes);
    }
  }

  private void drop(int count, long heldBytes) {
    queuedBytes.addAndGet(-heldBytes);
    dropped.addAndGet(count);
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
