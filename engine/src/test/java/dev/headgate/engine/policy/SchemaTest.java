package dev.headgate.engine.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds conf/policy.schema.json to the reader, which lists what it knows when it meets nonsense.
 */
class SchemaTest {
  private static final JsonMapper JSON = new JsonMapper();
  private static final String NONSENSE = "zzzzzzzz";

  @Test
  void theSchemaOffersTheFieldsAndValuesThatTheReaderKnows() throws IOException {
    assertThat(
            compare(
                JSON.readTree(Path.of("../conf/policy.schema.json").toFile()),
                UnaryOperator.identity()))
        .isGreaterThan(30);
  }

  /**
   * Takes the way to put a value at this schema's place in a policy, and counts the comparisons.
   */
  private static int compare(JsonNode schema, UnaryOperator<JsonNode> placed) {
    int compared = 0;
    if (schema.has("enum")) {
      assertKnown(
          placed.apply(JSON.valueToTree(NONSENSE)),
          schema.get("enum").valueStream().map(value -> value.asText().replace('-', '_')));
      compared++;
    }
    if (schema.has("properties")) {
      assertKnown(
          placed.apply(JSON.createObjectNode().put(NONSENSE, 1)),
          schema.get("properties").propertyStream().map(Map.Entry::getKey));
      compared++;
    }
    for (Map.Entry<String, JsonNode> field : schema.path("properties").properties()) {
      compared +=
          compare(
              field.getValue(),
              value -> placed.apply(JSON.createObjectNode().set(field.getKey(), value)));
    }
    if (schema.has("items")) {
      compared +=
          compare(schema.get("items"), value -> placed.apply(JSON.createArrayNode().add(value)));
    }
    if (schema.path("additionalProperties").isObject()) {
      compared +=
          compare(
              schema.get("additionalProperties"),
              value -> placed.apply(JSON.createObjectNode().set("a", value)));
    }
    return compared;
  }

  private static void assertKnown(JsonNode policy, Stream<String> offered) {
    policy.path("rules").forEach(rule -> completeRule((ObjectNode) rule));
    String message = catchThrowable(() -> PolicyReader.read(policy)).getMessage();
    String[] known =
        message
            .lines()
            .filter(line -> line.contains(NONSENSE))
            .findFirst()
            .orElse(message)
            .replaceFirst(".*use one of:? ", "")
            .split(", ", -1);
    assertThat(offered).as(policy.toString()).containsExactlyInAnyOrder(known);
  }

  /** The fields of a limit are read only where there is one. */
  private static void completeRule(ObjectNode rule) {
    rule.put("events", 1).put("window", "1m");
    if (rule.has("align")) {
      rule.put("algorithm", "fixed_window");
    }
    for (JsonNode condition : rule.path("conditions")) {
      ((ObjectNode) condition).put("value", "a").putIfAbsent("field", JSON.valueToTree("path"));
      ((ObjectNode) condition).putIfAbsent("operator", JSON.valueToTree("eq"));
    }
  }
}
