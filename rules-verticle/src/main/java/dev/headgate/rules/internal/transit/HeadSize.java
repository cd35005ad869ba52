package dev.headgate.rules.internal.transit;

import io.netty.handler.codec.http.HttpHeaders;
import io.vertx.core.MultiMap;
import java.util.Iterator;
import java.util.Map;

/**
 * The memory that a message's head takes, which for many short lines is 30 times its size.
 *
 * @param weight in bytes
 * @param longestLine in bytes; an HTTP/1 decoder keeps a buffer of that size for good
 */
public record HeadSize(int weight, int longestLine) {
  /** As it came, as the rules read it, and as it is sent on. */
  private static final int COPIES = 3;

  private static final int BYTES_PER_LINE = 128;

  public static HeadSize of(String firstLine, MultiMap headers) {
    return headers instanceof HttpHeaders netty
        ? of(firstLine, netty)
        : of(firstLine, headers.iterator());
  }

  public static HeadSize of(String firstLine, HttpHeaders headers) {
    return of(firstLine, headers.iteratorCharSequence());
  }

  public static <T extends CharSequence> HeadSize of(
      String firstLine, Iterator<Map.Entry<T, T>> headers) {
    int bytes = firstLine.length();
    int longest = bytes;
    int lines = 1;
    while (headers.hasNext()) {
      Map.Entry<T, T> header = headers.next();
      int length = header.getKey().length() + header.getValue().length();
      bytes += length;
      longest = Math.max(longest, length);
      lines++;
    }
    return new HeadSize(weigh(bytes, lines), longest);
  }

  static int weigh(int bytes, int lines) {
    return COPIES * bytes + BYTES_PER_LINE * lines;
  }
}
