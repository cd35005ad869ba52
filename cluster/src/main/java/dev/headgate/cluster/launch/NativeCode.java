package dev.headgate.cluster.launch;

import dev.headgate.cluster.internal.disk.DiskProbe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Netty and SQLite unpack their native libraries into the temporary directory. Hardened machines
 * mount that {@code noexec}, containers read-only, and it may be full.
 */
final class NativeCode {
  private NativeCode() {}

  /** Only for SQLite: Netty has made its one try by the time that the settings name a folder. */
  static void fallBackTo(Path folder) {
    if (!canBeUnpacked()) {
      System.getProperties().putIfAbsent("org.sqlite.tmpdir", folder.toString());
    }
  }

  static boolean canBeUnpacked() {
    try {
      Path probe = Files.createTempFile("headgate-", null);
      boolean runs = probe.toFile().setExecutable(true) && Files.isExecutable(probe);
      Files.delete(probe);
      DiskProbe.write(Path.of(System.getProperty("java.io.tmpdir")), DiskProbe.LIBRARY_BYTES, 1);
      return runs;
    } catch (IOException unwritable) {
      return false;
    }
  }
}
