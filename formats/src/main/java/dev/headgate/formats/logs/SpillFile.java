package dev.headgate.formats.logs;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Sorted runs in one temporary file, and their merge. Only its owner can read the file, and where
 * the system allows it has no name, so that not even a killed process leaves it behind.
 */
final class SpillFile implements Closeable {
  private static final int BUFFER_BYTES = 256 << 10;
  private static final int MIN_BUFFER_BYTES = 1 << 10;

  private final FileChannel channel;
  private final ByteBuffer pending = ByteBuffer.allocate(BUFFER_BYTES);
  private final List<Long> runEnds = new ArrayList<>();

  SpillFile(Path directory) throws IOException {
    channel =
        FileChannel.open(
            Files.createTempFile(directory, "headgate-replay", ".tmp"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  void append(byte[] bytes, int offset, int length) throws IOException {
    if (length > pending.remaining()) {
      flush();
    }
    if (length > pending.remaining()) {
      write(ByteBuffer.wrap(bytes, offset, length));
    } else {
      pending.put(bytes, offset, length);
    }
  }

  void endRun() throws IOException {
    flush();
    runEnds.add(channel.position());
  }

  private void flush() throws IOException {
    write(pending.flip());
    pending.clear();
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }

  /** The runs share the memory between them. */
  void merge(int memoryBytes, Consumer<LoggedRequest> action) throws IOException {
    int share = Math.max(MIN_BUFFER_BYTES, Math.min(BUFFER_BYTES, memoryBytes / runEnds.size()));
    PriorityQueue<Cursor> cursors = new PriorityQueue<>(Cursor::compare);
    long start = 0;
    for (long end : runEnds) {
      if (end > start) {
        cursors.add(new Cursor(start, end, share));
      }
      start = end;
    }
    for (Cursor first = cursors.poll(); first != null; first = cursors.poll()) {
      // Logs are nearly in order, so one run usually leads for long.
      Cursor second = cursors.peek();
      boolean more;
      do {
        action.accept(first.head);
        more = first.advance();
      } while (more && (second == null || Cursor.compare(first, second) < 0));
      if (more) {
        cursors.add(first);
      }
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private final class Cursor {
    private final long end;
    private long position;
    private ByteBuffer buffer;
    private LoggedRequest head;

    Cursor(long start, long end, int bufferBytes) throws IOException {
      this.position = start;
      this.end = end;
      this.buffer = ByteBuffer.allocate(bufferBytes).limit(0);
      this.head = readNext();
    }

    static int compare(Cursor a, Cursor b) {
      int byTime = Long.compare(a.head.atMillis(), b.head.atMillis());
      return byTime != 0 ? byTime : Long.compare(a.end, b.end);
    }

    boolean advance() throws IOException {
      if (!buffer.hasRemaining() && position == end) {
        return false;
      }
      head = readNext();
      return true;
    }

    private LoggedRequest readNext() throws IOException {
      require(Integer.BYTES);
      require(buffer.getInt());
      return RequestCodec.read(buffer);
    }

    private void require(int bytes) throws IOException {
      if (buffer.remaining() >= bytes) {
        return;
      }
      buffer =
          bytes > buffer.capacity() ? ByteBuffer.allocate(bytes).put(buffer) : buffer.compact();
      buffer.limit((int) Math.min(buffer.capacity(), buffer.position() + end - position));
      while (buffer.hasRemaining()) {
        int count = channel.read(buffer, position);
        if (count < 0) {
          throw new EOFException("the temporary file was cut short");
        }
        position += count;
      }
      buffer.flip();
    }
  }
}
