package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Cuts a stream into lines with a character for each byte, holding no more than one long line. */
final class Lines {
  static final int MAX_LENGTH = 1 << 20;
  private static final int BLOCK_BYTES = 64 << 10;
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  private final InputStream in;
  private final byte[] bytes = new byte[BLOCK_BYTES];

  /** Text, not bytes, because the JVM searches a string many characters at a time. */
  private String block = "";

  private int at;
  private char terminator;

  Lines(InputStream in) {
    this.in = in;
  }

  /** The next line without its ending, cut at {@link #MAX_LENGTH}; null after the last. */
  @Nullable String next() throws IOException {
    String head = "";
    while (true) {
      int end = block.indexOf(terminator, at);
      if (end >= 0) {
        String line = joined(head, end);
        at = end + 1;
        return line.stripTrailing();
      }
      head = joined(head, block.length());
      if (!fill()) {
        return head.isEmpty() ? null : head.stripTrailing();
      }
    }
  }

  private String joined(String head, int end) {
    if (head.isEmpty()) {
      skipPadding(end);
    }
    String tail = block.substring(at, Math.min(end, at + MAX_LENGTH - head.length()));
    return head.isEmpty() ? tail : head.concat(tail);
  }

  /** Truncating a log under its writer leaves zeros, and each of joined files may have a mark. */
  private void skipPadding(int end) {
    while (at < end && block.charAt(at) == 0) {
      at++;
    }
    at += block.startsWith(BYTE_ORDER_MARK, at) ? BYTE_ORDER_MARK.length() : 0;
  }

  private boolean fill() throws IOException {
    int count = in.read(bytes);
    block = new String(bytes, 0, Math.max(0, count), ISO_8859_1);
    at = 0;
    if (terminator == 0) {
      int carriageReturn = block.indexOf('\r');
      boolean bare = carriageReturn >= 0 && carriageReturn < count - 1 && block.indexOf('\n') < 0;
      terminator = bare ? '\r' : '\n';
    }
    return count >= 0;
  }
}
