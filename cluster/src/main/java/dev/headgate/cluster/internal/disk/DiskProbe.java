package dev.headgate.cluster.internal.disk;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds out whether a folder can be written, by writing to it. */
public final class DiskProbe {
  /** Ends the names of files that a crash may leave behind, and that the next start removes. */
  public static final String UNFINISHED = ".headgate-unfinished";

  /** Enough for SQLite's native library, which has about 1 MB. */
  public static final int LIBRARY_BYTES = 2 << 20;

  private static final int BLOCK_BYTES = 32 << 10;

  private DiskProbe() {}

  /** Makes a small file and removes it. This blocks. */
  public static void write(Path folder) throws IOException {
    write(folder, BLOCK_BYTES, 1);
  }

  /** The same with so many files at once, each of at least this size. */
  public static void write(Path folder, int bytes, int files) throws IOException {
    Path probe = Files.createTempFile(folder, null, UNFINISHED);
    try (OutputStream out = Files.newOutputStream(probe)) {
      byte[] block = new byte[BLOCK_BYTES];
      for (int written = 0; written < bytes; written += block.length) {
        out.write(block);
      }
      if (files > 1) {
        write(folder, bytes, files - 1);
      }
    } finally {
      Files.deleteIfExists(probe);
    }
  }
}
