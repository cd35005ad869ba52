package dev.headgate.formats.logs;

import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.util.Set;

/** Headgate's own access log. It borrows Caddy's names, but its time is when a request began. */
final class HeadgateFormat extends JsonFormat {
  private static final int VERSION = 1;
  private static final Set<String> HEADERS = Set.of("user-agent", "referer");

  private boolean sawCountry;

  static boolean wrote(String line) {
    return line.startsWith("{\"v\":");
  }

  @Override
  boolean read(JsonParser json, Draft draft) throws IOException, UnreadableLineException {
    boolean refused = false;
    for (String field = nextField(json); field != null; field = nextField(json)) {
      switch (field) {
        case "v" -> {
          if (json.getValueAsInt() > VERSION) {
            throw new UnreadableLineException("a newer Headgate wrote it");
          }
        }
        case "ts" -> draft.atMillis = Math.round(json.getValueAsDouble(-1) * 1e6) / 1000;
        case "request" -> readRequest(json, draft);
        case "status" -> draft.status = status(json);
        case "duration" -> draft.durationMillis = (long) (json.getValueAsDouble() * 1000);
        case "country" -> {
          draft.country = text(json);
          sawCountry = true;
        }
        case "event_type" -> refused = !text(json).equals("logged");
        default -> {}
      }
      json.skipChildren();
    }
    if (refused) {
      // The status is Headgate's. What the application would have answered, nobody knows.
      draft.status = 0;
    }
    return true;
  }

  @Override
  String text(JsonParser json) throws IOException {
    return scalar(json);
  }

  @Override
  public boolean records(Detail detail) {
    return switch (detail.kind()) {
      case HOST, METHOD, QUERY, STATUS, DURATION -> true;
      case COUNTRY -> sawCountry;
      case HEADER -> HEADERS.contains(detail.name());
      default -> false;
    };
  }
}
