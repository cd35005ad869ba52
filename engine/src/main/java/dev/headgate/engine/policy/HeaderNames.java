package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import java.util.regex.Pattern;

/** Checks the header names that a policy gives. */
public final class HeaderNames {
  private static final Pattern TOKEN = Pattern.compile("[!#$%&'*+.^_`|~0-9A-Za-z-]+");

  private HeaderNames() {}

  /** Returns the name, or throws {@link IllegalArgumentException}. */
  public static String check(String name) {
    if (!TOKEN.matcher(name).matches()) {
      throw new IllegalArgumentException(
          Field.quote(name) + " is not a header name; write one like X-API-Key");
    }
    return name;
  }
}
