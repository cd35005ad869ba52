package dev.headgate.engine.request;

import org.jspecify.annotations.Nullable;

/** Cuts a request target into its parts, decoding nothing. A fragment belongs to none of them. */
final class Target {
  private Target() {}

  /** The host and port of an absolute-form target, or null for the other forms. */
  static @Nullable String authority(String target) {
    int start = authorityStart(target);
    if (start < 0) {
      return null;
    }
    int end = pathStart(target);
    return target.substring(Math.max(start, target.lastIndexOf('@', end - 1) + 1), end);
  }

  static String path(String target) {
    int start = pathStart(target);
    int end = before('?', target, before('#', target, target.length()));
    return start == end ? "/" : target.substring(start, end);
  }

  /** What follows the question mark, or null if there is none. */
  static @Nullable String query(String target) {
    int end = before('#', target, target.length());
    int mark = before('?', target, end);
    return mark == end ? null : target.substring(mark + 1, end);
  }

  private static int before(char delimiter, String target, int end) {
    int at = target.indexOf(delimiter);
    return at < 0 ? end : Math.min(at, end);
  }

  private static int authorityStart(String target) {
    if (target.startsWith("/")) {
      return -1;
    }
    int scheme = target.indexOf("://");
    return scheme > 0 && delimiter(target, 0) == scheme + 1 ? scheme + 3 : -1;
  }

  private static int pathStart(String target) {
    int authority = authorityStart(target);
    return authority < 0 ? 0 : delimiter(target, authority);
  }

  private static int delimiter(String target, int from) {
    int at = from;
    while (at < target.length() && "/?#".indexOf(target.charAt(at)) < 0) {
      at++;
    }
    return at;
  }
}
