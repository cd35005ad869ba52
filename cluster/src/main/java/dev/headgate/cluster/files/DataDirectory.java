package dev.headgate.cluster.files;

import static dev.headgate.cluster.internal.disk.DiskProbe.UNFINISHED;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.internal.disk.DeferredWrites;
import dev.headgate.cluster.internal.disk.DiskFaults;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The folder where one node, and no other, keeps its state. Every method blocks. */
public final class DataDirectory implements AutoCloseable {

  /** Writes a file's bytes, and leaves the stream open. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private static final class InUseException extends FileSystemException {
    InUseException(Path root) {
      super(root.toString(), null, "in use by another node");
    }
  }

  /** Closing any channel to a file drops the process's lock on it, so a second is never opened. */
  private static final Set<Path> heldByThisProcess = ConcurrentHashMap.newKeySet();

  private final Path root;
  private final DiskFaults faults = new DiskFaults();
  private final DeferredWrites deferred = new DeferredWrites(faults);
  private volatile @Nullable FileChannel lockFile;

  private DataDirectory(Path root) {
    this.root = root;
  }

  /**
   * Makes the folder if need be, for its owner alone, and locks it until {@link #close}. If the
   * disk is too full for that, it is done before the first write.
   */
  public static DataDirectory open(Path folder) {
    try {
      DataDirectory directory = new DataDirectory(realPath(folder.toAbsolutePath()));
      directory.deferred.runOrDefer(directory.resolve("lock"), directory::claim);
      return directory;
    } catch (InUseException e) {
      throw inUse(folder);
    } catch (IOException e) {
      throw new StartupException(
          "cannot use the data directory %s: %s; choose another with --data-dir"
              .formatted(folder, UserFiles.reason(e)),
          e);
    }
  }

  /** Where every writer of this node reports a failed write. */
  public DiskFaults faults() {
    return faults;
  }

  public DeferredWrites deferred() {
    return deferred;
  }

  public Path resolve(String name) {
    return root.resolve(name);
  }

  public Optional<byte[]> read(String name) throws IOException {
    try {
      return Optional.of(Files.readAllBytes(resolve(name)));
    } catch (NoSuchFileException absent) {
      return Optional.empty();
    }
  }

  /**
   * Replaces a file and syncs it. After a failure or a crash it holds all the old or all the new.
   */
  public void write(String name, byte[] content) throws IOException {
    write(name, out -> out.write(content));
  }

  /** As above, for content too large to hold in memory. */
  public void write(String name, Content content) throws IOException {
    try {
      // The lock and the identity come first: other files mean nothing without them.
      deferred.flush(root);
      replace(name, content);
    } catch (IOException e) {
      faults.failed(root, e);
      throw e;
    }
  }

  /** Writes a file now or, on a full disk, once there is space and before any later write. */
  void writeOrDefer(String name, Content content) throws IOException {
    deferred.runOrDefer(resolve(name), () -> replace(name, content));
  }

  /** The same for content that is known now. */
  public void writeOrDefer(String name, byte[] content) throws IOException {
    writeOrDefer(name, out -> out.write(content));
  }

  private void replace(String name, Content content) throws IOException {
    Path target = resolve(name);
    if (!root.equals(target.getParent())) {
      Files.createDirectories(target.getParent());
    }
    Path unfinished = Files.createTempFile(root, null, UNFINISHED); // Readable by its owner only.
    try {
      try (FileChannel out = FileChannel.open(unfinished, WRITE)) {
        content.writeTo(Channels.newOutputStream(out));
        out.force(true);
      }
      Files.move(unfinished, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(unfinished);
    }
    syncFolderOf(target);
  }

  /** Puts one file in the place of another, as atomically and durably as {@link #write}. */
  public void rename(String from, String to) throws IOException {
    Files.move(resolve(from), resolve(to), StandardCopyOption.ATOMIC_MOVE);
    syncFolderOf(resolve(to));
  }

  private void syncFolderOf(Path target) throws IOException {
    if (isPosix(root)) {
      try (FileChannel folder = FileChannel.open(target.getParent(), READ)) {
        folder.force(true); // Makes the rename durable.
      }
    }
  }

  @Override
  public void close() {
    FileChannel held = lockFile;
    if (held == null) {
      return;
    }
    try {
      held.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      heldByThisProcess.remove(root);
    }
  }

  private void claim() throws IOException {
    create(root);
    if (lockFile == null) {
      lockFile = lock(root).orElseThrow(() -> new InUseException(root));
    }
    removeUnfinishedWrites(root);
  }

  /** Follows links as far as the path exists. */
  private static Path realPath(Path path) throws IOException {
    Path parent = path.getParent();
    return parent == null || Files.exists(path)
        ? path.toRealPath()
        : realPath(parent).resolve(path.getFileName()).normalize();
  }

  private static void create(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return;
    }
    Files.createDirectories(folder);
    if (isPosix(folder)) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
  }

  private static Optional<FileChannel> lock(Path root) throws IOException {
    if (!heldByThisProcess.add(root)) {
      return Optional.empty();
    }
    FileChannel channel = null;
    boolean locked = false;
    try {
      channel = FileChannel.open(root.resolve("lock"), CREATE, WRITE);
      locked = channel.tryLock() != null;
      return locked ? Optional.of(channel) : Optional.empty();
    } finally {
      if (!locked) {
        if (channel != null) {
          channel.close();
        }
        heldByThisProcess.remove(root);
      }
    }
  }

  private static void removeUnfinishedWrites(Path root) throws IOException {
    try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(root, "*" + UNFINISHED)) {
      for (Path leftover : leftovers) {
        Files.delete(leftover);
      }
    }
  }

  private static StartupException inUse(Path folder) {
    return new StartupException(
        "the data directory "
            + folder
            + " is in use by another node; give each its own --data-dir");
  }

  private static boolean isPosix(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
