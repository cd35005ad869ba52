package dev.headgate.engine.ruleset;

import dev.headgate.engine.request.Headers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request's headers with its tags among them, and without any that the client made up. */
record TaggedHeaders(Headers sent, Changes changes) implements Headers {
  @Override
  public List<String> all(String name) {
    if (!Changes.isTagHeader(name)) {
      return sent.all(name);
    }
    return changes.tagHeaders().stream().anyMatch(name::equalsIgnoreCase)
        ? List.of("1")
        : List.of();
  }

  @Override
  public @Nullable String first(String name) {
    if (!Changes.isTagHeader(name)) {
      return sent.first(name);
    }
    return all(name).isEmpty() ? null : "1";
  }

  @Override
  public Collection<String> names() {
    List<String> names = new ArrayList<>(sent.names());
    names.removeIf(Changes::isTagHeader);
    names.addAll(changes.tagHeaders());
    return names;
  }
}
