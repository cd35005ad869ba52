package dev.headgate.cluster.settings;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** One setting of a node. Its flag and its environment variable follow from its key. */
public final class Setting<T> {
  static final String VARIABLE_PREFIX = "HEADGATE_";

  private static final String TOGGLE = "BOOL";
  private static final Map<String, String> FOREIGN_VARIABLES =
      Map.of(
          "policy",
          "WAF_RATELIMIT_FILE",
          "caddy_dir",
          "WAF_RATELIMIT_DIR",
          "audit_dir",
          "PAW_AUDIT_LOG_DIR");

  private final String key;
  private final String label;
  private final String help;
  private final Function<String, T> parser;
  private final Supplier<T> fallback;

  private Setting(
      String key, String label, String help, Function<String, T> parser, Supplier<T> fallback) {
    this.key = key;
    this.label = label;
    this.help = help;
    this.parser = parser;
    this.fallback = fallback;
  }

  /** The parser throws {@link IllegalArgumentException} to say what it expected. */
  static <T> Setting<T> of(
      String key, String label, Function<String, T> parser, String fallback, String help) {
    String fullHelp = help + " Default: " + fallback + ".";
    return new Setting<>(key, label, fullHelp, parser, () -> parser.apply(fallback));
  }

  /** A setting whose default depends on the machine, and is described by its help. */
  static <T> Setting<T> computed(
      String key, String label, Function<String, T> parser, Supplier<T> fallback, String help) {
    return new Setting<>(key, label, help, parser, fallback);
  }

  static <T> Setting<Optional<T>> optional(
      String key, String label, Function<String, T> parser, String help) {
    return new Setting<>(key, label, help, parser.andThen(Optional::of), Optional::empty);
  }

  /** A setting that is off unless its flag is given, or it is set to true. */
  static Setting<Boolean> toggle(String key, String help) {
    return new Setting<>(key, TOGGLE, help, Values::truth, () -> false);
  }

  /** Whether the flag stands alone, with no value after it. */
  public boolean isToggle() {
    return label.equals(TOGGLE);
  }

  /** The name in a settings file: {@code admin_listen}. */
  public String key() {
    return key;
  }

  public String flag() {
    return "--" + key.replace('_', '-');
  }

  /** The variable by which another system takes the same setting; it counts if ours is not set. */
  Optional<String> foreignVariable() {
    return Optional.ofNullable(FOREIGN_VARIABLES.get(key));
  }

  public String variable() {
    return VARIABLE_PREFIX + key.toUpperCase(Locale.ROOT);
  }

  /** What stands for the value in help: {@code FILE}. */
  public String label() {
    return label;
  }

  public String help() {
    return help;
  }

  T parse(String text) {
    return parser.apply(text);
  }

  T fallback() {
    return fallback.get();
  }
}
