package dev.headgate.formats.logs;

import dev.headgate.engine.net.IpAddress;
import java.util.List;

/**
 * The common log format and what grew from it: a virtual host in front, and behind it the referer,
 * the user agent and, as in nginx's packaged configuration, {@code X-Forwarded-For}. A line that is
 * cut short counts if its request is whole.
 */
final class CommonFormat implements LineFormat {
  private static final List<String> QUOTED = List.of("referer", "user-agent", "x-forwarded-for");

  private boolean sawHost;
  private int quotedSeen;

  @Override
  public boolean read(String line, Draft draft) throws UnreadableLineException {
    // The user name is the client's to choose, but no quote in it is left bare.
    int afterTime = line.indexOf("] \"");
    int time = afterTime < 0 ? -1 : line.lastIndexOf('[', afterTime) + 1;
    if (time < 3) {
      throw new UnreadableLineException("it is not in the common, combined or a JSON format");
    }
    draft.atMillis = Timestamps.common(line, time);
    readClient(line, time - 2, draft);
    int afterRequest = Escapes.indexOf(line, "\"", afterTime + 3);
    if (afterRequest < 0) {
      throw new UnreadableLineException("it ends in the middle of the request");
    }
    draft.requestLine(Escapes.undo(line.substring(afterTime + 3, afterRequest)));
    draft.status(line, afterRequest + 2, Math.min(afterRequest + 5, line.length()));
    readHeaders(line, afterRequest + 1, draft);
    return true;
  }

  private void readClient(String line, int end, Draft draft) throws UnreadableLineException {
    int first = line.indexOf(' ');
    int second = first < 0 ? -1 : line.indexOf(' ', first + 1);
    if (second < 0 || second > end) {
      throw new UnreadableLineException("it has no client before the time");
    }
    if (first > 0 && line.charAt(first - 1) == ',') {
      // X-Forwarded-For was logged in the client's place, and the rest of it are proxies.
      draft.peer(line, 0, first - 1);
      return;
    }
    boolean hostLeads =
        line.charAt(first + 1) != '-'
            && (IpAddress.parse(line, first + 1, second) != null
                || (line.startsWith(" - ", second) && second + 3 < end));
    if (hostLeads) {
      sawHost = true;
      draft.host = line.substring(0, first);
      draft.tls = draft.host.endsWith(":443");
      draft.peer(line, first + 1, second);
    } else {
      draft.peer(line, 0, first);
    }
  }

  private void readHeaders(String line, int from, Draft draft) {
    int end = from;
    for (int i = 0; i < QUOTED.size(); i++) {
      int start = line.indexOf('"', end) + 1;
      if (start == 0 || (i > 0 && start != end + 2)) {
        return;
      }
      int close = Escapes.indexOf(line, "\"", start);
      end = close < 0 ? line.length() : close + 1;
      quotedSeen = Math.max(quotedSeen, i + 1);
      if (draft.wanted().header(QUOTED.get(i))) {
        String value = line.substring(start, close < 0 ? end : close);
        if (!value.equals("-")) {
          draft.header(QUOTED.get(i), Escapes.undo(value));
        }
      }
    }
  }

  @Override
  public boolean records(Detail detail) {
    return switch (detail.kind()) {
      case METHOD, QUERY, STATUS -> true;
      case HOST -> sawHost;
      case HEADER -> QUOTED.subList(0, quotedSeen).contains(detail.name());
      default -> false;
    };
  }
}
