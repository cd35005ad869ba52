package dev.headgate.cluster.files;

import dev.headgate.cluster.internal.disk.DiskErrors;
import dev.headgate.engine.document.Document;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the files that users name, with a bound and with errors in plain words. */
public final class UserFiles {
  private static final int MAX_BYTES = Document.MAX_BYTES;

  private UserFiles() {}

  /** The exception's message is a whole line for the user: {@code file: cause}. */
  public static byte[] read(Path file) throws IOException {
    byte[] content;
    try (InputStream in = Files.newInputStream(file)) {
      content = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw new IOException(file + ": " + reason(e), e);
    }
    if (content.length > MAX_BYTES) {
      throw new IOException(file + ": larger than " + (MAX_BYTES >> 20) + " MB");
    }
    return content;
  }

  /** Java names the commonest failures only by the class of the exception. */
  public static String reason(IOException failure) {
    return DiskErrors.reason(failure);
  }
}
