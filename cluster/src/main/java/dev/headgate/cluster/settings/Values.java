package dev.headgate.cluster.settings;

import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Numbers;
import dev.headgate.engine.document.Spelling;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Parsers for settings. Each throws {@link IllegalArgumentException} to say what it expected. */
final class Values {

  private Values() {}

  static Function<String, Integer> intBetween(int least, int most) {
    return text -> (int) Numbers.parseWhole(text, least, most);
  }

  static boolean truth(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default ->
          throw new IllegalArgumentException("must be true or false, not " + Field.quote(text));
    };
  }

  static Function<String, Duration> atLeast(Duration least) {
    return text -> {
      Duration duration = Durations.parse(text);
      if (duration.compareTo(least) < 0) {
        throw new IllegalArgumentException("must be at least " + Durations.format(least));
      }
      return duration;
    };
  }

  static String nodeName(String text) {
    if (text.length() > 100 || text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException("a name is one line of at most 100 characters");
    }
    return text;
  }

  static <E extends Enum<E>> Function<String, E> oneOf(Class<E> type) {
    E[] choices = type.getEnumConstants();
    List<String> names = Arrays.stream(choices).map(Field::word).toList();
    return text -> {
      String name = text.strip().toLowerCase(Locale.ROOT);
      if (!names.contains(name)) {
        throw new IllegalArgumentException(
            "unknown value " + Field.quote(text) + "; " + Spelling.hint(name, names));
      }
      return choices[names.indexOf(name)];
    };
  }

  static <E extends Enum<E>> Function<String, Set<E>> setOf(Class<E> type) {
    return text ->
        Arrays.stream(text.split(",", -1)).map(oneOf(type)).collect(Collectors.toUnmodifiableSet());
  }
}
