package dev.headgate.admin.events;

import dev.headgate.admin.http.ApiException;
import dev.headgate.engine.document.Field;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * How far a reader has come in each store. As text it is the {@code id:} of the stream, which for a
 * single store is also the event's own id.
 */
final class StreamCursor {
  private static final int MAX_STORES = 64;
  private static final Pattern PART = Pattern.compile("(\\w{1,32})-(\\d{1,18})");

  private final Map<String, Long> positions = new LinkedHashMap<>();

  static StreamCursor parse(String text) {
    StreamCursor cursor = new StreamCursor();
    for (String part : text.isBlank() ? new String[0] : text.strip().split(",", -1)) {
      Matcher matcher = PART.matcher(part);
      if (!matcher.matches()) {
        throw ApiException.invalid(
            "Last-Event-ID", Field.quote(text) + " is not an id of this stream");
      }
      cursor.moveTo(matcher.group(1), Long.parseLong(matcher.group(2)));
    }
    return cursor;
  }

  void moveTo(String store, long number) {
    if (positions.put(store, number) == null && positions.size() > MAX_STORES) {
      positions.remove(positions.keySet().iterator().next());
    }
  }

  boolean knows(String store) {
    return positions.containsKey(store);
  }

  Map<String, Long> positions() {
    return Map.copyOf(positions);
  }

  @Override
  public String toString() {
    return positions.entrySet().stream()
        .map(entry -> entry.getKey() + "-" + entry.getValue())
        .collect(Collectors.joining(","));
  }
}
