package dev.headgate.engine.request;

/** The forms in which rules see a path. Each returns its argument if nothing needs to change. */
public final class PathForms {
  private PathForms() {}

  /** Percent-decoded once, with slashes merged and dot segments resolved. */
  public static String normalised(String rawPath) {
    return resolve(PercentCoding.decode(rawPath), false);
  }

  /** Normalised, in lower case, and without the {@code ;parameters} of any segment. */
  public static String folded(String rawPath) {
    return isFolded(rawPath)
        ? rawPath
        : LetterCase.lower(resolve(PercentCoding.decode(rawPath), true));
  }

  /** A folded path without its final slash, unless it is the root. */
  public static String whole(String foldedPath) {
    int last = foldedPath.length() - 1;
    return last > 0 && foldedPath.charAt(last) == '/' ? foldedPath.substring(0, last) : foldedPath;
  }

  /** True, after one pass, of most real paths. A false answer only costs time. */
  private static boolean isFolded(String path) {
    if (!path.startsWith("/")) {
      return false;
    }
    char previous = '/';
    for (int i = 1; i < path.length(); i++) {
      char c = path.charAt(i);
      if ((c < 'a' || c > 'z') && mayChange(previous, c)) {
        return false;
      }
      previous = c;
    }
    return true;
  }

  private static boolean mayChange(char previous, char c) {
    return (c == '/' || c == '.')
        ? previous == '/'
        : c == '%' || c == ';' || c > 0x7f || (c >= 'A' && c <= 'Z');
  }

  private static String resolve(String path, boolean dropParameters) {
    boolean resolved =
        path.startsWith("/")
            && !path.contains("//")
            && !path.contains("/.")
            && !(dropParameters && path.contains(";"));
    if (resolved || path.equals("*")) {
      return path;
    }
    StringBuilder kept = new StringBuilder(path.length() + 1);
    boolean finalSlash = false;
    for (String written : path.split("/", -1)) {
      int semicolon = dropParameters ? written.indexOf(';') : -1;
      String segment = semicolon < 0 ? written : written.substring(0, semicolon);
      finalSlash = segment.isEmpty() || segment.equals(".") || segment.equals("..");
      if (!finalSlash) {
        kept.append('/').append(segment);
      } else if (segment.equals("..")) {
        kept.setLength(Math.max(0, kept.lastIndexOf("/")));
      }
    }
    return (finalSlash ? kept.append('/') : kept).toString();
  }
}
