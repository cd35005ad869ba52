package dev.headgate.analytics;

import dev.headgate.cluster.internal.disk.DiskErrors;
import dev.headgate.cluster.internal.disk.DiskProbe;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import org.sqlite.SQLiteErrorCode;

/** A failure of the store that is its disk's fault, and may pass. */
record DiskFailure(Path folder, IOException cause) {
  /** SQLite's own errors seldom say that a disk is full, so a probe asks the disk. This blocks. */
  static Optional<DiskFailure> behind(Throwable failure, Path dataDirectory) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof NativeLibrary.NoSpaceException library) {
        return Optional.of(library.failure());
      }
      if (cause instanceof IOException io && DiskErrors.isNoSpace(io, dataDirectory)) {
        return Optional.of(new DiskFailure(dataDirectory, io));
      }
      if (cause instanceof SQLException sql && mayBeTheDisk(sql)) {
        return probe(sql, dataDirectory).map(found -> new DiskFailure(dataDirectory, found));
      }
    }
    return Optional.empty();
  }

  String describe() {
    return "cannot write to " + folder + ": " + DiskErrors.reason(cause);
  }

  private static boolean mayBeTheDisk(SQLException failure) {
    return failure.getErrorCode() == SQLiteErrorCode.SQLITE_FULL.code
        || failure.getErrorCode() == SQLiteErrorCode.SQLITE_IOERR.code
        || failure.getErrorCode() == SQLiteErrorCode.SQLITE_CANTOPEN.code;
  }

  private static Optional<IOException> probe(SQLException failure, Path folder) {
    try {
      DiskProbe.write(folder, Schema.BYTES_TO_OPEN, Schema.FILES_TO_OPEN);
    } catch (IOException e) {
      if (DiskErrors.isNoSpace(e, folder)) {
        return Optional.of(e);
      }
    }
    if (failure.getErrorCode() == SQLiteErrorCode.SQLITE_FULL.code) {
      return Optional.of(new IOException("no space left on device", failure));
    }
    // With space on the disk, a file that cannot be opened has the wrong owner or type.
    return failure.getErrorCode() == SQLiteErrorCode.SQLITE_IOERR.code
        ? Optional.of(new IOException(failure.getMessage(), failure))
        : Optional.empty();
  }
}
