package dev.headgate.analytics;

import dev.headgate.cluster.internal.disk.DiskErrors;
import dev.headgate.cluster.internal.disk.DiskProbe;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Objects;
import org.sqlite.SQLiteJDBCLoader;

/**
 * Loads SQLite without leaving its unpacked library behind. The driver would delete it when the JVM
 * exits, but a node ends by halting, or is killed.
 */
final class NativeLibrary {
  private static final String FOLDER_PROPERTY = "org.sqlite.tmpdir";

  /** The library, its lock file and their folder. */
  private static final int FILES = 3;

  private static boolean loaded;

  /** The folder for the library is full. */
  static final class NoSpaceException extends SQLException {
    private final transient DiskFailure failure;

    NoSpaceException(DiskFailure failure) {
      super(failure.describe(), failure.cause());
      this.failure = failure;
    }

    DiskFailure failure() {
      return failure;
    }
  }

  private NativeLibrary() {}

  /** The driver would log stack traces, and not say why it failed. */
  private static void requireSpace(Path folder) throws NoSpaceException {
    try {
      DiskProbe.write(folder, DiskProbe.LIBRARY_BYTES / FILES, FILES);
    } catch (IOException e) {
      if (DiskErrors.isNoSpace(e, folder)) {
        throw new NoSpaceException(new DiskFailure(folder, e));
      }
    }
  }

  static synchronized void load() throws SQLException {
    if (loaded) {
      return;
    }
    String parent = System.getProperty(FOLDER_PROPERTY, System.getProperty("java.io.tmpdir"));
    requireSpace(Path.of(parent));
    try {
      File folder = Files.createTempDirectory(Path.of(parent), "headgate-sqlite-").toFile();
      System.setProperty(FOLDER_PROPERTY, folder.getPath());
      try {
        loaded = SQLiteJDBCLoader.initialize();
      } finally {
        System.setProperty(FOLDER_PROPERTY, parent);
        // Windows keeps a library that is in use, which does no harm.
        Arrays.stream(Objects.requireNonNull(folder.listFiles())).forEach(File::delete);
        folder.delete();
      }
    } catch (Exception e) { // The driver declares nothing narrower.
      throw new SQLException(
          "cannot run SQLite's library from "
              + parent
              + "; name another folder with java -Djava.io.tmpdir=DIR",
          e);
    }
  }
}
