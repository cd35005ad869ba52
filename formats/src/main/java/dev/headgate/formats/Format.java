package dev.headgate.formats;

import dev.headgate.engine.document.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The kinds of rule file that Headgate reads. */
public enum Format {
  HEADGATE,
  WAFCTL,
  CADDY,
  CLOUDFLARE,
  PAW,
  NGINX,
  WAFFLEX;

  /**
   * The format of that name.
   *
   * @throws IllegalArgumentException with the names that there are
   */
  public static Format named(String name) {
    String word = name.strip().toLowerCase(Locale.ROOT);
    List<String> words = Arrays.stream(values()).map(Format::toString).toList();
    if (word.matches("caddy(file|-waf|-ratelimit)")) {
      return CADDY;
    }
    if (!words.contains(word)) {
      throw new IllegalArgumentException(
          "unknown format " + Field.quote(name) + "; use one of " + String.join(", ", words));
    }
    return values()[words.indexOf(word)];
  }

  @Override
  public String toString() {
    return Field.word(this);
  }
}
