package dev.headgate.engine.request;

import java.util.ArrayList;
import java.util.List;

/** Reads fields of {@code multipart/form-data}, with bare line feeds too, as many servers do. */
final class Multipart {
  /** RFC 2046 allows 70 characters. The bound keeps the search for a boundary cheap. */
  private static final int MAX_BOUNDARY_LENGTH = 256;

  private static final String DISPOSITION = "content-disposition:";

  private Multipart() {}

  static List<String> values(String body, String contentType, String field) {
    List<String> values = new ArrayList<>(1);
    List<String> boundaries = Pairs.inParameters(contentType, "boundary");
    if (boundaries.isEmpty() || boundaries.get(0).length() > MAX_BOUNDARY_LENGTH) {
      return values;
    }
    String delimiter = "\n--" + boundaries.get(0);
    String text = "\n" + body;
    int at = text.indexOf(delimiter);
    while (at >= 0) {
      int start = at + delimiter.length();
      at = text.indexOf(delimiter, start);
      readPart(text.substring(start, at < 0 ? text.length() : at), field, values);
    }
    return values;
  }

  private static void readPart(String part, String field, List<String> values) {
    boolean wanted = false;
    int start = part.indexOf('\n') + 1;
    for (int end = part.indexOf('\n', start); end >= 0; end = part.indexOf('\n', start)) {
      String line = part.substring(start, end);
      start = end + 1;
      if (line.isBlank()) {
        if (wanted) {
          int length = part.length() - (part.endsWith("\r") ? 1 : 0);
          values.add(part.substring(start, length));
        }
        return;
      }
      wanted |=
          line.regionMatches(true, 0, DISPOSITION, 0, DISPOSITION.length())
              && Pairs.inParameters(line, "name").contains(field);
    }
  }
}
