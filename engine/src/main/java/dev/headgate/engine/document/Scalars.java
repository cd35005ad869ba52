package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.regex.Pattern;

/**
 * Types for unquoted values. A value becomes a number only if it would be written back the same, so
 * a name like 1.10, an address like 1:2:3:4:5:6:7:8 and the country NO reach their fields as they
 * were typed, and each field decides what they mean.
 */
final class Scalars {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");
  private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,15}\\.\\d{1,17}");

  private Scalars() {}

  static JsonNode plain(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> NODES.nullNode();
      case "true", "false" -> NODES.booleanNode(text.equals("true"));
      default -> number(text);
    };
  }

  static JsonNode number(String text) {
    if (WHOLE.matcher(text).matches()) {
      long value = Long.parseLong(text);
      return value == (int) value ? NODES.numberNode((int) value) : NODES.numberNode(value);
    }
    if (DECIMAL.matcher(text).matches() && Double.valueOf(text).toString().equals(text)) {
      return NODES.numberNode(Double.parseDouble(text));
    }
    return NODES.textNode(text);
  }
}
