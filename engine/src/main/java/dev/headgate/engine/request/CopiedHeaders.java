package dev.headgate.engine.request;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Headers of a request that did not come from a socket: a log line, a test, a command line. */
final class CopiedHeaders implements Headers {
  private final Map<String, List<String>> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  CopiedHeaders(List<Map.Entry<String, String>> lines) {
    for (Map.Entry<String, String> line : lines) {
      values.computeIfAbsent(line.getKey(), name -> new ArrayList<>()).add(line.getValue());
    }
    values.replaceAll((name, all) -> List.copyOf(all));
  }

  @Override
  public List<String> all(String name) {
    return values.getOrDefault(name, List.of());
  }

  @Override
  public @Nullable String first(String name) {
    List<String> all = values.get(name);
    return all == null ? null : all.get(0);
  }

  @Override
  public Collection<String> names() {
    return Collections.unmodifiableSet(values.keySet());
  }
}
