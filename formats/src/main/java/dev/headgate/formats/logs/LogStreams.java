package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.document.Text;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** Undoes what was done to a log on its way here, going by its first bytes and not its name. */
final class LogStreams {
  private static final int BUFFER_BYTES = 64 << 10;
  private static final int HEAD_BYTES = 64;
  private static final Map<String, String> OTHER_PACKERS =
      Map.of("28b52ffd", "zstdcat", "425a68", "bzcat", "fd377a58", "xzcat", "504b0304", "unzip -p");

  private LogStreams() {}

  /** The log's text in UTF-8. */
  static InputStream open(InputStream raw) throws IOException {
    InputStream in = new Buffer(raw);
    if (hex(head(in)).startsWith("1f8b")) {
      in = new Buffer(new GZIPInputStream(in, BUFFER_BYTES));
    }
    byte[] head = head(in);
    String start = hex(head);
    for (Map.Entry<String, String> packer : OTHER_PACKERS.entrySet()) {
      if (start.startsWith(packer.getKey())) {
        throw new IOException(
            "only gzip is unpacked here; pipe it in through " + packer.getValue());
      }
    }
    Charset charset = Text.unicodeCharset(head);
    return charset.equals(UTF_8) ? in : new Narrowed(new InputStreamReader(in, charset));
  }

  private static byte[] head(InputStream in) throws IOException {
    in.mark(HEAD_BYTES);
    byte[] head = in.readNBytes(HEAD_BYTES);
    in.reset();
    return head;
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }

  private static final class Buffer extends BufferedInputStream {
    Buffer(InputStream in) {
      super(in, BUFFER_BYTES);
    }

    /** Unless told that more is coming, gzip stops at the end of the first of joined files. */
    @Override
    public synchronized int available() {
      return 1;
    }
  }

  /** UTF-16, which PowerShell makes of whatever it redirects, as UTF-8. */
  private static final class Narrowed extends InputStream {
    private final Reader reader;
    private final char[] chars = new char[8192];
    private InputStream pending = InputStream.nullInputStream();

    Narrowed(Reader reader) {
      this.reader = reader;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      return hasMore() ? pending.read(into, offset, length) : -1;
    }

    @Override
    public int read() throws IOException {
      return hasMore() ? pending.read() : -1;
    }

    private boolean hasMore() throws IOException {
      if (pending.available() == 0) {
        int count = Math.max(0, reader.read(chars));
        pending = new ByteArrayInputStream(new String(chars, 0, count).getBytes(UTF_8));
      }
      return pending.available() > 0;
    }
  }
}
