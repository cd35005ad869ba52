package dev.headgate.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonToken;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.JsonFields;
import dev.headgate.engine.request.LetterCase;
import dev.headgate.engine.request.PercentCoding;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that turn one value into another. Most apply to each value of a list. */
public enum Transform {
  LOWER,
  UPPER,
  LEN,
  SUBSTRING,
  CONCAT,
  URL_DECODE,
  LOOKUP_JSON_STRING,
  LOOKUP_JSON_INTEGER,
  CIDR,
  CIDR6,
  TO_STRING,
  /** {@code len} of an array. */
  COUNT,
  /** {@code concat} of arrays. */
  APPEND,
  /** {@code array[n]}. */
  ELEMENT;

  /** Each round is linear, but a client could make as many rounds as there are characters. */
  private static final int MAX_DECODING_ROUNDS = 16;

  ValueType resultType(ValueType subject) {
    return switch (this) {
      case LEN, COUNT, LOOKUP_JSON_INTEGER -> ValueType.INTEGER;
      case CIDR, CIDR6, APPEND, ELEMENT -> subject;
      default -> ValueType.TEXT;
    };
  }

  @Nullable Object apply(Object subject, List<Object> arguments) {
    boolean wholeList = this == COUNT || this == APPEND || this == ELEMENT;
    if (wholeList || subject instanceof String || !(subject instanceof List<?> values)) {
      return applyOnce(subject, arguments);
    }
    return values.stream().flatMap(value -> listOf(applyOnce(value, arguments)).stream()).toList();
  }

  private @Nullable Object applyOnce(Object subject, List<Object> arguments) {
    return switch (this) {
      case LOWER -> LetterCase.lower((String) subject);
      case UPPER -> LetterCase.upper((String) subject);
      case LEN -> Long.valueOf(bytes(subject).length);
      case SUBSTRING -> substring(bytes(subject), arguments);
      case CONCAT -> flat(subject, arguments).map(Object::toString).collect(Collectors.joining());
      case URL_DECODE -> urlDecode((String) subject, arguments);
      case LOOKUP_JSON_STRING -> json(subject, arguments, JsonToken.VALUE_STRING);
      case LOOKUP_JSON_INTEGER ->
          json(subject, arguments, JsonToken.VALUE_NUMBER_INT).stream()
              .map(Transform::saturated)
              .toList();
      case CIDR -> ((IpAddress) subject).masked(integer(arguments, 0), integer(arguments, 1));
      case CIDR6 -> ((IpAddress) subject).masked(32, integer(arguments, 0));
      case TO_STRING -> subject.toString();
      case COUNT -> Long.valueOf(listOf(subject).size());
      case APPEND -> flat(subject, arguments).toList();
      case ELEMENT -> element(listOf(subject), integer(arguments, 0));
    };
  }

  private static List<?> listOf(@Nullable Object value) {
    if (value == null) {
      return List.of();
    }
    return value instanceof List<?> values ? values : List.of(value);
  }

  private static Stream<Object> flat(Object subject, List<Object> arguments) {
    return Stream.concat(Stream.of(subject), arguments.stream())
        .flatMap(value -> listOf(value).stream());
  }

  private static @Nullable Object element(List<?> values, int position) {
    return position < values.size() ? values.get(position) : null;
  }

  private static byte[] bytes(Object text) {
    return ((String) text).getBytes(UTF_8);
  }

  private static int integer(List<Object> arguments, int position) {
    return ((Long) arguments.get(position)).intValue();
  }

  private static String substring(byte[] text, List<Object> arguments) {
    int start = offset(integer(arguments, 0), text.length);
    int end = arguments.size() > 1 ? offset(integer(arguments, 1), text.length) : text.length;
    return new String(text, start, Math.max(0, end - start), UTF_8);
  }

  private static int offset(int index, int length) {
    return index < 0 ? Math.max(0, length + index) : Math.min(index, length);
  }

  private static String urlDecode(String text, List<Object> options) {
    boolean repeat = !options.isEmpty() && ((String) options.get(0)).contains("r");
    String decoded = PercentCoding.decodeForm(text);
    for (int round = 1; repeat && round < MAX_DECODING_ROUNDS && decoded.contains("%"); round++) {
      decoded = PercentCoding.decodeForm(decoded);
    }
    return decoded;
  }

  private static List<String> json(Object document, List<Object> path, JsonToken wanted) {
    return JsonFields.find(
        bytes(document), path.stream().map(Object::toString).toList(), token -> token == wanted);
  }

  /** A number too large for a long must still compare as large. */
  private static long saturated(String digits) {
    try {
      return Long.parseLong(digits);
    } catch (NumberFormatException tooLarge) {
      return digits.startsWith("-") ? Long.MIN_VALUE : Long.MAX_VALUE;
    }
  }

  /** The function's name in expressions. */
  @Override
  public String toString() {
    return switch (this) {
      case COUNT -> "len";
      case APPEND -> "concat";
      default -> name().toLowerCase(Locale.ROOT);
    };
  }
}
