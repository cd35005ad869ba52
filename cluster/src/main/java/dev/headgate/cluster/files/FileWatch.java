package dev.headgate.cluster.files;

import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices when the content of some files changes.
 *
 * <p>It reads them over and over, because every cheaper sign fails somebody: editors save by
 * renaming, Kubernetes swaps a symlink higher up, a quick edit keeps size and time, and network
 * mounts send no events. A change is reported once it has held still for half a second, so a file
 * caught in the middle of a write is not taken for the new version.
 */
public final class FileWatch {
  private static final Logger log = LoggerFactory.getLogger(FileWatch.class);
  private static final long POLL_MILLIS = 250;
  private static final int POLLS_TO_SETTLE = 2;

  /** Hears of each change once, on a worker thread. */
  public interface Listener {

    /** The files' contents, in the order in which the files were given. */
    void changed(List<byte[]> contents);

    /** The problem is a whole line: {@code file: cause}. */
    void unreadable(String problem);
  }

  private record Reading(List<ByteBuffer> contents, @Nullable String problem) {}

  private final List<Path> files;
  private final Listener listener;
  private Reading reported;
  private Reading latest;
  private int pollsUnchanged;

  /** The watch starts from the contents that the caller has already read and used. */
  public FileWatch(List<Path> files, List<byte[]> contents, Listener listener) {
    this.files = List.copyOf(files);
    this.listener = listener;
    this.reported = new Reading(contents.stream().map(ByteBuffer::wrap).toList(), null);
    this.latest = reported;
  }

  /** Watches until the calling verticle is undeployed, or else until Vert.x closes. */
  public void start(Vertx vertx) {
    vertx
        .deployVerticle(new Poller())
        .onFailure(failure -> log.debug("Not watching {}", files, failure));
  }

  /** Has a thread of its own: a timer and a worker would take three wake-ups for each look. */
  private final class Poller extends VerticleBase {
    private final ScheduledExecutorService thread =
        Executors.newSingleThreadScheduledExecutor(
            work -> {
              Thread made = new Thread(work, "headgate-file-watch");
              made.setDaemon(true);
              return made;
            });
    private Future<?> polling = Future.succeededFuture();

    @Override
    public Future<?> start() {
      var unused =
          thread.scheduleWithFixedDelay(
              this::look, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
      return Future.succeededFuture();
    }

    @Override
    public Future<?> stop() {
      thread.shutdown();
      return Future.succeededFuture();
    }

    private void look() {
      if (polling.isComplete() && mayHaveNews()) {
        polling =
            context
                .executeBlocking(FileWatch.this::poll, false)
                .onFailure(failure -> log.error("Cannot reload {}", files, failure));
      }
    }
  }

  private boolean mayHaveNews() {
    try {
      return !latest.equals(reported)
          || (files.stream().noneMatch(FileWatch::isPipe) && !read().equals(reported));
    } catch (RuntimeException | OutOfMemoryError e) {
      return true; // It would end the schedule, whereas a poll that fails is logged.
    }
  }

  /** Looks once, and says whether the listener was called. */
  boolean poll() {
    if (files.stream().anyMatch(FileWatch::isPipe)) {
      return false;
    }
    Reading now = read();
    pollsUnchanged = now.equals(latest) ? Math.min(pollsUnchanged + 1, POLLS_TO_SETTLE) : 0;
    latest = now;
    if (pollsUnchanged < POLLS_TO_SETTLE || now.equals(reported)) {
      return false;
    }
    reported = now;
    if (now.problem() != null) {
      listener.unreadable(now.problem());
    } else {
      listener.changed(now.contents().stream().map(FileWatch::bytes).toList());
    }
    return true;
  }

  private Reading read() {
    List<ByteBuffer> contents = new ArrayList<>();
    try {
      for (Path file : files) {
        contents.add(ByteBuffer.wrap(UserFiles.read(file)));
      }
      return new Reading(contents, null);
    } catch (IOException e) {
      return new Reading(List.of(), e.getMessage());
    }
  }

  private static byte[] bytes(ByteBuffer buffer) {
    byte[] copy = new byte[buffer.remaining()];
    buffer.get(0, copy);
    return copy;
  }

  /** A pipe, such as a shell's {@code <(command)}, can be read only once. */
  private static boolean isPipe(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
  }
}
