package dev.headgate.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/**
 * One end of a connection, for tests that must choose every byte of HTTP/1. Each character of text
 * stands for one byte, and a read that gets nothing for 20 s fails.
 */
public final class Wire implements AutoCloseable {
  private static final int READ_TIMEOUT_MILLIS = 20_000;

  private final Socket socket;
  private final InputStream input;

  public Wire(Socket socket) throws IOException {
    this.socket = socket;
    socket.setSoTimeout(READ_TIMEOUT_MILLIS);
    socket.setTcpNoDelay(true);
    this.input = new BufferedInputStream(socket.getInputStream());
  }

  /** Connects to a port on loopback. */
  public static Wire connect(int port) throws IOException {
    return new Wire(new Socket(InetAddress.getLoopbackAddress(), port));
  }

  /** The lines of a head, with their line ends and the blank line after them. */
  public static String head(String... lines) {
    return String.join("\r\n", lines) + "\r\n\r\n";
  }

  public Socket socket() {
    return socket;
  }

  public Wire send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    return this;
  }

  public Wire sendHead(String... lines) throws IOException {
    return send(head(lines));
  }

  /** Reads a whole message. */
  public HttpMessage read() throws IOException {
    return readBody(readHead());
  }

  public HttpMessage readHead() throws IOException {
    return new HttpMessage(readLine(), readLines(), "", List.of());
  }

  /** Reads the body that belongs to a head, by its chunks, its length or the end of the stream. */
  public HttpMessage readBody(HttpMessage head) throws IOException {
    StringBuilder body = new StringBuilder();
    List<String> trailers = List.of();
    String length = head.header("Content-Length");
    if (head.header("Transfer-Encoding") != null) {
      for (int size = readChunkSize(); size > 0; size = readChunkSize()) {
        body.append(readExactly(size));
        readLine();
      }
      trailers = readLines();
    } else if (length != null) {
      body.append(readExactly(Integer.parseInt(length)));
    } else if (head.startLine().startsWith("HTTP/")) {
      body.append(readToEnd());
    }
    return new HttpMessage(head.startLine(), head.headerLines(), body.toString(), trailers);
  }

  public String readExactly(int count) throws IOException {
    byte[] bytes = input.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException("closed after " + bytes.length + " of " + count + " bytes");
    }
    return new String(bytes, ISO_8859_1);
  }

  /** Reads up to and including a marker. */
  public String readUntil(String marker) throws IOException {
    StringBuilder text = new StringBuilder();
    while (text.indexOf(marker, text.length() - marker.length()) < 0) {
      int next = input.read();
      if (next < 0) {
        throw new EOFException("closed after \"" + text + "\"");
      }
      text.append((char) next);
    }
    return text.toString();
  }

  /** Reads until the other end closes. */
  public String readToEnd() throws IOException {
    return new String(input.readAllBytes(), ISO_8859_1);
  }

  /** Closes with a TCP reset. */
  public void reset() throws IOException {
    socket.setSoLinger(true, 0);
    socket.close();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private int readChunkSize() throws IOException {
    return Integer.parseInt(readLine(), 16);
  }

  private List<String> readLines() throws IOException {
    List<String> lines = new ArrayList<>();
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      lines.add(line);
    }
    return lines;
  }

  private String readLine() throws IOException {
    String line = readUntil("\r\n");
    return line.substring(0, line.length() - 2);
  }
}
