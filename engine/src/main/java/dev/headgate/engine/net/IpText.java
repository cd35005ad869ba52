package dev.headgate.engine.net;

import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Address literals. {@code InetAddress} will not do: it resolves what it cannot parse. */
final class IpText {
  private static final int GROUPS = 8;

  private IpText() {}

  /** The 32 bits, or -1. Leading zeros are refused, since some programs read them as octal. */
  static long parseV4(String text, int from, int to) {
    long bits = 0;
    int octet = -1;
    int dots = 0;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && octet != 0) {
        octet = Math.max(octet, 0) * 10 + (c - '0');
        if (octet > 255) {
          return -1;
        }
      } else if (c == '.' && octet >= 0 && dots < 3) {
        bits = (bits << 8) | octet;
        octet = -1;
        dots++;
      } else {
        return -1;
      }
    }
    return dots == 3 && octet >= 0 ? (bits << 8) | octet : -1;
  }

  static @Nullable IpAddress parseV6(String text, int from, int to) {
    int[] groups = new int[GROUPS];
    int count = 0;
    int gap = -1;
    int at = from;
    if (to - from >= 2 && text.startsWith("::", from)) {
      gap = 0;
      at += 2;
    }
    while (at < to) {
      int end = at;
      while (end < to && HexFormat.isHexDigit(text.charAt(end))) {
        end++;
      }
      if (end < to && text.charAt(end) == '.') {
        long v4 = parseV4(text, at, to);
        if (v4 < 0 || count > GROUPS - 2) {
          return null;
        }
        groups[count++] = (int) (v4 >>> 16);
        groups[count++] = (int) (v4 & 0xffff);
        break;
      }
      if (end == at || end - at > 4 || count == GROUPS) {
        return null;
      }
      groups[count++] = HexFormat.fromHexDigits(text, at, end);
      if (end < to && (text.charAt(end) != ':' || end + 1 == to)) {
        return null;
      }
      at = end + 1;
      if (at < to && text.charAt(at) == ':' && gap < 0) {
        gap = count;
        at++;
      }
    }
    if ((gap < 0) != (count == GROUPS)) {
      return null;
    }
    if (gap >= 0) {
      System.arraycopy(groups, gap, groups, gap + GROUPS - count, count - gap);
      Arrays.fill(groups, gap, gap + GROUPS - count, 0);
    }
    return new IpAddress(pack(groups, 0), pack(groups, 4));
  }

  private static long pack(int[] groups, int from) {
    long bits = 0;
    for (int i = from; i < from + 4; i++) {
      bits = (bits << 16) | groups[i];
    }
    return bits;
  }

  static String formatV4(int bits) {
    return (bits >>> 24)
        + "."
        + ((bits >> 16) & 255)
        + "."
        + ((bits >> 8) & 255)
        + "."
        + (bits & 255);
  }

  static String formatV6(long high, long low) {
    int[] groups = new int[GROUPS];
    int gapStart = -1;
    int gapLength = 1;
    int zeros = 0;
    for (int i = 0; i < GROUPS; i++) {
      groups[i] = (int) ((i < 4 ? high : low) >>> (48 - 16 * (i % 4))) & 0xffff;
      zeros = groups[i] == 0 ? zeros + 1 : 0;
      if (zeros > gapLength) {
        gapStart = i + 1 - zeros;
        gapLength = zeros;
      }
    }
    return gapStart < 0
        ? join(groups, 0, GROUPS)
        : join(groups, 0, gapStart) + "::" + join(groups, gapStart + gapLength, GROUPS);
  }

  private static String join(int[] groups, int from, int to) {
    StringBuilder text = new StringBuilder();
    for (int i = from; i < to; i++) {
      text.append(i > from ? ":" : "").append(Integer.toHexString(groups[i]));
    }
    return text.toString();
  }
}
