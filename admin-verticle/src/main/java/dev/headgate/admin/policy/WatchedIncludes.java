package dev.headgate.admin.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.hash.Digests;
import dev.headgate.formats.DiskIncludes;
import dev.headgate.formats.Includes;
import dev.headgate.formats.Source;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The files that one reading of an nginx file or a Caddyfile included, to see if they change. */
final class WatchedIncludes implements Includes {
  private record Query(String beside, String pattern) {}

  private final Includes disk = new DiskIncludes();
  private final Map<Query, String> used = new HashMap<>();
  private Map<Query, String> lastSeen = Map.of();
  private volatile boolean empty = true;

  @Override
  public synchronized List<Source> find(String beside, String pattern) throws IOException {
    Query query = new Query(beside, pattern);
    used.put(query, "");
    empty = false;
    List<Source> files = disk.find(beside, pattern);
    used.put(query, digest(files));
    return files;
  }

  /** Whether nothing was included. This does not block. */
  boolean isEmpty() {
    return empty;
  }

  /**
   * A change must be the same at two looks, so that a file is not caught half written. This blocks.
   */
  synchronized boolean haveChanged() {
    Map<Query, String> now = new HashMap<>();
    used.keySet().forEach(query -> now.put(query, look(query)));
    boolean steady = now.equals(lastSeen);
    lastSeen = now;
    return steady && !now.equals(used);
  }

  private String look(Query query) {
    try {
      return digest(disk.find(query.beside(), query.pattern()));
    } catch (IOException unreadable) {
      return "";
    }
  }

  private static String digest(List<Source> files) {
    return files.stream()
        .map(file -> Digests.sha256Hex(file.text().content().getBytes(UTF_8)))
        .collect(Collectors.joining());
  }
}
