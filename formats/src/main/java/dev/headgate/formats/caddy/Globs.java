package dev.headgate.formats.caddy;

/** Go's glob patterns as regular expressions. */
final class Globs {
  private Globs() {}

  /** A star or a question mark stands for characters of the class {@code any}. */
  static String regex(String glob, String any) {
    StringBuilder regex = new StringBuilder();
    boolean inClass = false;
    for (int i = 0; i < glob.length(); i++) {
      char c = glob.charAt(i);
      if (inClass || c == '[') {
        regex.append(c);
        inClass = c != ']';
      } else if (c == '*' || c == '?') {
        regex.append(any).append(c == '*' ? "*" : "");
      } else {
        regex.append(Words.literal(String.valueOf(c)));
      }
    }
    return regex.toString();
  }
}
