package dev.headgate.admin.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.document.Document;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The OpenAPI document, put together from the part that each group of routes brings. */
final class OpenApi implements Routes {
  private final List<Routes> groups;
  private @Nullable ObjectNode document;

  OpenApi(List<Routes> groups) {
    this.groups = groups;
  }

  @Override
  public void mount(Router router) {
    router
        .get("/api/openapi.json")
        .handler(context -> Calls.answer(context, Calls.blocking(context, this::document)));
  }

  /** Read at the first call, which keeps it out of every node's start. */
  private synchronized ObjectNode document() throws IOException {
    if (document == null) {
      ObjectNode whole = partOf(this);
      for (Routes group : groups) {
        merge(partOf(group), whole);
      }
      document = whole;
    }
    return document;
  }

  private static ObjectNode partOf(Routes group) throws IOException {
    String name = group.getClass().getSimpleName() + ".yaml";
    try (InputStream part = group.getClass().getResourceAsStream(name)) {
      byte[] yaml = Objects.requireNonNull(part, name + " is missing").readAllBytes();
      return (ObjectNode) Document.parse(name, yaml).root();
    }
  }

  private static void merge(ObjectNode part, ObjectNode whole) {
    for (Map.Entry<String, JsonNode> member : part.properties()) {
      if (member.getValue() instanceof ObjectNode inner
          && whole.get(member.getKey()) instanceof ObjectNode existing) {
        merge(inner, existing);
      } else {
        whole.set(member.getKey(), member.getValue());
      }
    }
  }
}
