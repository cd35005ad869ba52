package dev.headgate.cluster.internal.disk;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;

/** Tells why a file could not be read or written. */
public final class DiskErrors {
  /** ENOSPC, which also means no free inodes, EDQUOT and EFBIG, as the C libraries word them. */
  private static final Set<String> NO_SPACE =
      Set.of(
          "no space left on device",
          "disk quota exceeded",
          "disc quota exceeded",
          "quota exceeded",
          "file too large");

  private DiskErrors() {}

  /** Java names the commonest failures only by the class of the exception. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return "not a directory";
    }
    String reason = failure instanceof FileSystemException e ? e.getReason() : failure.getMessage();
    return reason == null ? failure.toString() : reason.toLowerCase(Locale.ROOT);
  }

  /**
   * Whether a write in this folder failed for lack of space. Java gives no error number, and the
   * text may be translated, so a plain failure to write on a disk with no free block counts too.
   */
  public static boolean isNoSpace(IOException failure, Path folder) {
    return NO_SPACE.contains(reason(failure))
        || (!(failure instanceof FileSystemException) && hasNoFreeBlock(folder));
  }

  static boolean hasNoFreeBlock(Path folder) {
    File disk = folder.toFile();
    return disk.getTotalSpace() > 0 && disk.getUsableSpace() == 0;
  }
}
