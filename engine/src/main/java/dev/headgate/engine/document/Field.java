package dev.headgate.engine.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A place in a document, read as a type. A bad value is noted and reads as absent, so one pass
 * finds every problem; {@link #finish} then throws them together.
 */
public final class Field {
  private static final int MAX_PROBLEMS = 100;
  private static final int MAX_QUOTED_CHARS = 80;
  private static final Instant LAST_INSTANT = Instant.parse("9999-12-31T23:59:59Z");

  /** Lenient about the offset, which tools write as +01, +0100 and +01:00. */
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .parseLenient()
          .appendOffset("+HH", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private final Document document;
  private final List<Problem> problems;
  private final JsonNode node;
  private final Trail trail;

  private Field(Document document, List<Problem> problems, JsonNode node, Trail trail) {
    this.document = document;
    this.problems = problems;
    this.node = node;
    this.trail = trail;
  }

  public static Field rootOf(Document document) {
    return new Field(document, new ArrayList<>(), document.root(), Trail.TOP);
  }

  public String path() {
    return trail.toString();
  }

  public JsonNode node() {
    return node;
  }

  /** Null and the empty string count as absent, since other tools export defaults that way. */
  public boolean isPresent() {
    return !node.isMissingNode()
        && !node.isNull()
        && !(node.isTextual() && node.asText().isEmpty());
  }

  public Field get(String name) {
    return new Field(document, problems, node.path(name), trail.member(name));
  }

  /** Notes a problem if this field is absent; the advice says what to write. */
  public Field required(String advice) {
    if (!isPresent()) {
      report("is missing; " + advice);
    }
    return this;
  }

  /** Notes every member that is not one of these. */
  public Field withOnly(Collection<String> known) {
    members()
        .forEach(
            (name, member) -> {
              if (!known.contains(name)) {
                member.report("unknown field; " + Spelling.hint(name, known));
              }
            });
    return this;
  }

  public Field withOnly(String... known) {
    return withOnly(List.of(known));
  }

  public Map<String, Field> members() {
    Map<String, Field> members = new LinkedHashMap<>();
    if (isPresent() && !node.isObject()) {
      report("must be a mapping of names to values, not " + describe());
    }
    node.fieldNames().forEachRemaining(name -> members.put(name, get(name)));
    return members;
  }

  /** The items of a list. A lone value stands for a list of one. */
  public List<Field> items() {
    if (node.isObject()) {
      report("must be a list; in YAML, start each item with \"- \"");
      return List.of();
    }
    if (!node.isArray()) {
      return isPresent() ? List.of(this) : List.of();
    }
    List<Field> items = new ArrayList<>(node.size());
    for (int i = 0; i < node.size(); i++) {
      items.add(new Field(document, problems, node.get(i), trail.item(i)));
    }
    return items;
  }

  /** Reads each item of a list, leaving out those that fail. */
  public <T> List<T> each(Function<Field, Optional<T>> reader) {
    return items().stream().map(reader).flatMap(Optional::stream).toList();
  }

  public Optional<String> text() {
    if (node.isContainerNode()) {
      report("must be a single value, not " + describe());
      return Optional.empty();
    }
    return isPresent() ? Optional.of(node.asText()) : Optional.empty();
  }

  /** Reads the text with a parser that throws {@link IllegalArgumentException} at bad input. */
  public <T> Optional<T> as(Function<String, T> parser) {
    try {
      return text().map(String::strip).map(parser);
    } catch (IllegalArgumentException invalid) {
      report(String.valueOf(invalid.getMessage()));
      return Optional.empty();
    }
  }

  public Optional<Long> whole(long min, long max) {
    return as(text -> Numbers.parseWhole(text, min, max));
  }

  public Optional<Integer> integer(int min, int max) {
    return whole(min, max).map(Long::intValue);
  }

  public Optional<Double> decimal(int min, int max) {
    return as(
        text -> {
          double value =
              text.matches("\\d*\\.?\\d+([eE]-?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
          if (value >= min && value <= max) {
            return value;
          }
          throw new IllegalArgumentException(
              "must be a number from " + min + " to " + max + ", not " + quote(text));
        });
  }

  public Optional<Boolean> flag() {
    return as(
        text ->
            switch (text.toLowerCase(Locale.ROOT)) {
              case "true", "yes", "on" -> true;
              case "false", "no", "off" -> false;
              default ->
                  throw new IllegalArgumentException("must be true or false, not " + quote(text));
            });
  }

  /** A duration of more than zero. */
  public Optional<Duration> duration() {
    return as(
        text -> {
          Duration duration = Durations.parse(text);
          if (duration.isZero()) {
            throw new IllegalArgumentException("must be more than zero");
          }
          return duration;
        });
  }

  public Optional<Instant> instant() {
    return as(text -> {
          try {
            return OffsetDateTime.parse(text.replaceFirst(" ", "T").replace(" ", ""), TIME)
                .toInstant();
          } catch (DateTimeParseException invalid) {
            throw new IllegalArgumentException(
                quote(text) + " is not a time with a zone; write one like 2030-01-31T18:00:00Z",
                invalid);
          }
        })
        .map(instant -> instant.isAfter(LAST_INSTANT) ? LAST_INSTANT : instant);
  }

  /** One of an enum's constants, as {@link #word} spells it; case, and - for _, do not matter. */
  public <E extends Enum<E>> Optional<E> choice(Class<E> type) {
    return as(
        text -> {
          for (E constant : type.getEnumConstants()) {
            if (constant.name().equalsIgnoreCase(text.replace('-', '_'))) {
              return constant;
            }
          }
          List<String> words = Arrays.stream(type.getEnumConstants()).map(Field::word).toList();
          throw new IllegalArgumentException(
              "unknown value " + quote(text) + "; " + Spelling.hint(text, words));
        });
  }

  /** Notes a problem if this field is there although it would have no effect. */
  public void forbid(String reason) {
    if (isPresent()) {
      report(reason);
    }
  }

  public void report(String message) {
    if (problems.size() < MAX_PROBLEMS) {
      problems.add(new Problem(path(), message));
    }
  }

  /** Throws all the problems that were noted anywhere in the document, if there are any. */
  public void finish() {
    if (!problems.isEmpty()) {
      throw new InvalidDocumentException(document.locate(problems.stream().distinct().toList()));
    }
  }

  /** A constant as documents spell it. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** A user's text, fit for one line of a message. */
  public static String quote(String text) {
    String shown =
        text.length() > MAX_QUOTED_CHARS ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text;
    return "\"" + shown.replaceAll("\\p{Cc}", "?") + "\"";
  }

  private String describe() {
    return node.isArray() ? "a list" : node.isObject() ? "a mapping" : quote(node.asText());
  }
}
