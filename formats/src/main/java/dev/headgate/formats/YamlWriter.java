package dev.headgate.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes a tree as the YAML that a person would: few quotes, short things on one line. */
public final class YamlWriter {
  private static final int WIDTH = 100;
  private static final String INDENT = "  ";
  private static final Pattern PLAIN = Pattern.compile("[\\w/$(^.][ -~]*");
  private static final Pattern ENDS_PLAIN = Pattern.compile(": | #|[: ]$");
  private static final Pattern ENDS_PLAIN_IN_FLOW = Pattern.compile("[,\\[\\]{}:?]");

  /** What some YAML reader would take for a number, a date, a truth value or nothing. */
  private static final Pattern TYPED =
      Pattern.compile(
          "(?i)true|false|yes|no|on|off|y|n|null|\\.(inf|nan)|\\.\\.\\..*|0[xo][\\da-f_]+"
              + "|[\\d_:]*\\.?[\\d_]*(e[-+]?\\d+)?|\\d{4}-\\d\\d?-\\d\\d?.*");

  private final StringBuilder out = new StringBuilder();

  private YamlWriter() {}

  public static String write(JsonNode tree) {
    if (!tree.isObject() || tree.isEmpty()) {
      return flow(tree) + "\n";
    }
    YamlWriter writer = new YamlWriter();
    for (Map.Entry<String, JsonNode> section : tree.properties()) {
      if (!writer.out.isEmpty() && section.getValue().isContainerNode()) {
        writer.out.append('\n');
      }
      writer.member(section.getKey(), section.getValue(), "");
    }
    return writer.out.toString();
  }

  /** Text as comment lines, whatever it holds. */
  public static String comment(String text) {
    return text.lines()
        .map(line -> ("# " + line.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?")).strip() + "\n")
        .collect(Collectors.joining());
  }

  private void member(String name, JsonNode value, String indent) {
    String label = scalar(name, false);
    out.append(label).append(':');
    if (value.isTextual()) {
      out.append(' ').append(scalar(value.asText(), false)).append('\n');
    } else if (value.isEmpty() || (value.isArray() && fits(value, indent + label + ": "))) {
      out.append(' ').append(flow(value)).append('\n');
    } else {
      out.append('\n').append(indent).append(INDENT);
      block(value, indent + INDENT);
    }
  }

  /** Starts where the line has got to, which is at the indent. */
  private void block(JsonNode container, String indent) {
    String lead = "";
    for (Map.Entry<String, JsonNode> member : container.properties()) {
      out.append(lead);
      member(member.getKey(), member.getValue(), indent);
      lead = indent;
    }
    if (container.isArray()) {
      boolean outermost = indent.equals(INDENT);
      for (JsonNode item : container) {
        out.append(lead).append("- ");
        boolean spread = item(item, indent + INDENT, outermost);
        lead = spread && outermost ? "\n" + indent : indent;
      }
    }
  }

  /** Returns whether the item took several lines. */
  private boolean item(JsonNode item, String indent, boolean outermost) {
    if (item.isTextual()) {
      out.append(scalar(item.asText(), false)).append('\n');
      return false;
    }
    if (item.isEmpty() || (!outermost && fits(item, indent))) {
      out.append(flow(item)).append('\n');
      return false;
    }
    block(item, indent);
    return true;
  }

  private static boolean fits(JsonNode container, String lead) {
    return container.size() < WIDTH
        && container.valueStream().allMatch(JsonNode::isValueNode)
        && lead.length() + flow(container).length() <= WIDTH;
  }

  private static String flow(JsonNode node) {
    if (node.isArray()) {
      return node.valueStream().map(YamlWriter::flow).collect(Collectors.joining(", ", "[", "]"));
    }
    if (node.isObject()) {
      return node.propertyStream()
          .map(member -> scalar(member.getKey(), true) + ": " + flow(member.getValue()))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    return node.isTextual() ? scalar(node.asText(), true) : node.toString();
  }

  private static String scalar(String text, boolean inFlow) {
    if (PLAIN.matcher(text).matches()
        && !ENDS_PLAIN.matcher(text).find()
        && !TYPED.matcher(text).matches()
        && !(inFlow && ENDS_PLAIN_IN_FLOW.matcher(text).find())) {
      return text;
    }
    if (text.chars().allMatch(YamlWriter::prints) && (text.contains("\"") || text.contains("\\"))) {
      return "'" + text.replace("'", "''") + "'";
    }
    StringBuilder quoted = new StringBuilder("\"");
    text.codePoints().forEach(c -> quoted.append(escaped(c)));
    return quoted.append('"').toString();
  }

  private static String escaped(int c) {
    return switch (c) {
      case '"' -> "\\\"";
      case '\\' -> "\\\\";
      case '\n' -> "\\n";
      case '\t' -> "\\t";
      default ->
          prints(c) ? Character.toString(c) : String.format(c > 0xFFFF ? "\\U%08x" : "\\u%04x", c);
    };
  }

  private static boolean prints(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.UNASSIGNED,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }
}
