package dev.headgate.engine.request;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The header lines of a request or a response. Names are compared without regard to case. */
public interface Headers {
  /** The value of every line with this name, in order. */
  List<String> all(String name);

  @Nullable String first(String name);

  /** Each name once, as it was first spelled. */
  Collection<String> names();

  static Headers of(List<Map.Entry<String, String>> lines) {
    return new CopiedHeaders(lines);
  }
}
