package dev.headgate.formats;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Field;
import java.util.IdentityHashMap;
import java.util.function.Function;

/** Remembers where each part of a translated policy came from, however the parts are moved. */
final class Origins {
  /** By node, the place of what is at a path below it, such as {@code .response.status}. */
  private final IdentityHashMap<JsonNode, Function<String, Place>> places = new IdentityHashMap<>();

  private final Place unknown;

  Origins(String file) {
    this.unknown = new Place(file, 0);
  }

  void record(JsonNode container, Place place) {
    places.putIfAbsent(container, below -> place);
  }

  /** The container has the shape of the field, so what is below it has a line of its own. */
  void record(JsonNode container, Source source, Field field) {
    places.putIfAbsent(
        container,
        below ->
            source.line(source.document().lineOf((field.path() + below).replaceFirst("^\\.", ""))));
  }

  Place of(JsonNode root, String path) {
    Place place = unknown;
    JsonNode node = root;
    int walked = 0;
    for (String step : path.split("(?=[.\\[])", -1)) {
      node =
          step.matches("\\[\\d{1,9}]")
              ? node.path(Integer.parseInt(step.substring(1, step.length() - 1)))
              : node.path(step.replaceFirst("^\\.", ""));
      walked += step.length();
      Function<String, Place> origin = places.get(node);
      if (origin != null) {
        place = origin.apply(path.substring(walked));
      }
    }
    return place;
  }
}
