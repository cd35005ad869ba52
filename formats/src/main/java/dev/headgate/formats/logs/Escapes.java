package dev.headgate.formats.logs;

import java.util.HexFormat;

/** The backslash escapes that Apache and nginx put in logged values. */
final class Escapes {
  private Escapes() {}

  /** Where the text next stands other than behind a backslash, or -1. */
  static int indexOf(String line, String text, int from) {
    int at = line.indexOf(text, from);
    while (at > from && text.charAt(0) == '"' && isEscaped(line, from, at)) {
      at = line.indexOf(text, at + 1);
    }
    return at;
  }

  private static boolean isEscaped(String line, int from, int at) {
    int first = at;
    while (first > from && line.charAt(first - 1) == '\\') {
      first--;
    }
    return (at - first) % 2 == 1;
  }

  static String undo(String value) {
    if (value.indexOf('\\') < 0) {
      return value;
    }
    StringBuilder plain = new StringBuilder(value.length());
    int at = 0;
    while (at < value.length()) {
      char c = value.charAt(at++);
      char kind = c == '\\' && at < value.length() ? value.charAt(at) : ' ';
      int hexDigits = kind == 'x' ? 2 : kind == 'u' ? 4 : 0;
      int simple = "\"\\/nrt".indexOf(kind);
      if (hexDigits > 0 && isHex(value, at + 1, hexDigits)) {
        plain.append((char) HexFormat.fromHexDigits(value, at + 1, at + 1 + hexDigits));
        at += 1 + hexDigits;
      } else if (simple >= 0) {
        plain.append("\"\\/\n\r\t".charAt(simple));
        at++;
      } else {
        plain.append(c);
      }
    }
    return plain.toString();
  }

  private static boolean isHex(String value, int from, int count) {
    return from + count <= value.length()
        && value.substring(from, from + count).chars().allMatch(HexFormat::isHexDigit);
  }
}
