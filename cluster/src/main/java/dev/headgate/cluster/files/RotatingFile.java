package dev.headgate.cluster.files;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file of lines that moves to {@code NAME.1}, {@code NAME.2} and so on as it fills. If another
 * program moves it away, the next write makes a new one. Every method blocks.
 */
final class RotatingFile implements Closeable {
  private final Path path;
  private final long maxBytes;
  private final int olderFiles;
  private @Nullable FileChannel channel;

  RotatingFile(Path path, long maxBytes, int olderFiles) {
    this.path = path;
    this.maxBytes = maxBytes;
    this.olderFiles = olderFiles;
  }

  /** Adds whole lines. After a failure the next call opens the file afresh. */
  void append(byte[] lines) throws IOException {
    try {
      FileChannel out = open();
      if (out.size() > 0 && out.size() + lines.length > maxBytes) {
        rotate();
        out = open();
      }
      appendAllOrNone(out, lines);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    FileChannel open = channel;
    channel = null;
    if (open != null) {
      open.close();
    }
  }

  private FileChannel open() throws IOException {
    if (channel == null || !Files.exists(path)) {
      close();
      channel = FileChannel.open(path, CREATE, READ, WRITE);
      endTornLine(channel);
    }
    return channel;
  }

  private static void appendAllOrNone(FileChannel file, byte[] lines) throws IOException {
    long start = file.size();
    ByteBuffer rest = ByteBuffer.wrap(lines);
    try {
      while (rest.hasRemaining()) {
        file.write(rest, file.size());
      }
    } catch (IOException e) {
      file.truncate(start);
      throw e;
    }
  }

  /** A crash may have left half a line, which must not spoil the next. */
  private static void endTornLine(FileChannel file) throws IOException {
    long size = file.size();
    ByteBuffer last = ByteBuffer.allocate(1);
    if (size > 0 && file.read(last, size - 1) == 1 && last.get(0) != '\n') {
      file.write(ByteBuffer.wrap(new byte[] {'\n'}), size);
    }
  }

  private void rotate() throws IOException {
    close();
    for (int age = olderFiles; age >= 1; age--) {
      if (Files.exists(aged(age - 1))) {
        Files.move(aged(age - 1), aged(age), REPLACE_EXISTING);
      }
    }
  }

  private Path aged(int age) {
    return age == 0 ? path : path.resolveSibling(path.getFileName() + "." + age);
  }
}
