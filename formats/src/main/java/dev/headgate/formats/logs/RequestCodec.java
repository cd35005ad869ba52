package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.headgate.engine.net.IpAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Requests as bytes, for the time that they wait to be sorted. */
final class RequestCodec {
  private static final int FIXED_BYTES = 128;
  private static final int TLS = 1;
  private static final int PROXIED = 2;

  /** Texts that most requests have, which take a byte and are not made anew. */
  private static final List<String> USUAL = List.of("", "GET", "HTTP/1.1", "POST", "HTTP/2");

  private RequestCodec() {}

  static int maxBytes(LoggedRequest request) {
    return FIXED_BYTES
        + request.clientName().length()
        + request.country().length()
        + request.method().length()
        + request.target().length()
        + request.host().length()
        + request.version().length()
        + maxBytes(request.headers())
        + maxBytes(request.responseHeaders());
  }

  private static int maxBytes(List<Map.Entry<String, String>> headers) {
    int bytes = 0;
    for (int i = 0; i < headers.size(); i++) {
      bytes += 10 + headers.get(i).getKey().length() + headers.get(i).getValue().length();
    }
    return bytes;
  }

  static void write(LoggedRequest request, ByteBuffer out) {
    boolean proxied = !request.client().equals(request.peer());
    out.putLong(request.atMillis());
    out.put((byte) ((request.tls() ? TLS : 0) | (proxied ? PROXIED : 0)));
    writeNumber(request.durationMillis(), out);
    out.putLong(request.peer().high()).putLong(request.peer().low());
    if (proxied) {
      out.putLong(request.client().high()).putLong(request.client().low());
    }
    writeText(request.clientName(), out);
    writeText(request.country(), out);
    writeText(request.method(), out);
    writeText(request.target(), out);
    writeText(request.host(), out);
    writeText(request.version(), out);
    writeHeaders(request.headers(), out);
    writeNumber(request.status(), out);
    writeHeaders(request.responseHeaders(), out);
  }

  static LoggedRequest read(ByteBuffer in) {
    long atMillis = in.getLong();
    int flags = in.get();
    int durationMillis = readNumber(in);
    IpAddress peer = new IpAddress(in.getLong(), in.getLong());
    return new LoggedRequest(
        atMillis,
        durationMillis,
        peer,
        (flags & PROXIED) == 0 ? peer : new IpAddress(in.getLong(), in.getLong()),
        readText(in),
        readText(in),
        readText(in),
        readText(in),
        readText(in),
        readText(in),
        (flags & TLS) != 0,
        readHeaders(in),
        readNumber(in),
        readHeaders(in));
  }

  private static void writeHeaders(List<Map.Entry<String, String>> headers, ByteBuffer out) {
    writeNumber(headers.size(), out);
    for (int i = 0; i < headers.size(); i++) {
      writeText(headers.get(i).getKey(), out);
      writeText(headers.get(i).getValue(), out);
    }
  }

  private static List<Map.Entry<String, String>> readHeaders(ByteBuffer in) {
    int count = readNumber(in);
    List<Map.Entry<String, String>> headers = count == 0 ? List.of() : new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      headers.add(Map.entry(readText(in), readText(in)));
    }
    return headers;
  }

  private static void writeText(String text, ByteBuffer out) {
    int usual = USUAL.indexOf(text);
    if (usual >= 0) {
      writeNumber(usual, out);
    } else {
      byte[] bytes = text.getBytes(ISO_8859_1);
      writeNumber(USUAL.size() + bytes.length, out);
      out.put(bytes);
    }
  }

  @SuppressWarnings("ByteBufferBackingArray") // Runs allocate their own buffers, on the heap.
  private static String readText(ByteBuffer in) {
    int code = readNumber(in);
    if (code < USUAL.size()) {
      return USUAL.get(code);
    }
    int start = in.position();
    in.position(start + code - USUAL.size());
    return new String(in.array(), start, in.position() - start, ISO_8859_1);
  }

  /** Seven bits a byte, the lowest first. */
  private static void writeNumber(int number, ByteBuffer out) {
    int rest = number;
    for (; rest >= 0x80; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  private static int readNumber(ByteBuffer in) {
    int number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = in.get();
      number |= (next & 0x7f) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }
}
