package dev.headgate.cluster.settings;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.settings.Layer.Given;
import io.vertx.config.ConfigRetriever;
import io.vertx.config.ConfigRetrieverOptions;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checked values of all {@link Settings}. */
public final class NodeSettings {
  private final Map<Setting<?>, Given> given = new HashMap<>();
  private final Map<Setting<?>, Object> values = new HashMap<>();
  private final Map<Secret, String> secrets = new EnumMap<>(Secret.class);
  private final Map<String, String> foreignVariables;

  private NodeSettings(JsonObject merged, Map<String, String> environment) {
    this.foreignVariables =
        environment.entrySet().stream()
            .filter(
                variable ->
                    !variable.getKey().startsWith(Setting.VARIABLE_PREFIX)
                        && !variable.getValue().isEmpty())
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
    for (Setting<?> setting : Settings.all()) {
      JsonObject entry = merged.getJsonObject(setting.key());
      if (entry == null) {
        values.put(setting, setting.fallback());
      } else {
        Given value = Given.from(entry);
        given.put(setting, value);
        values.put(setting, parse(setting, value));
      }
    }
    for (Secret secret : Secret.values()) {
      secret.read(environment).ifPresent(value -> secrets.put(secret, value));
    }
    refuseBoth(Settings.LIMIT, Settings.POLICY);
    if (get(Settings.READ_ONLY) && !isGiven(Settings.POLICY) && !isGiven(Settings.LIMIT)) {
      Given readOnly = Objects.requireNonNull(given.get(Settings.READ_ONLY));
      throw mistake(readOnly, readOnly.origin() + " needs --policy too");
    }
    needs(Settings.CADDY_ADMIN, Settings.CADDY_DIR);
    needs(Settings.CADDYFILE, Settings.CADDY_DIR);
    requireTogether(Settings.TLS_CERT, Settings.TLS_KEY);
    requireTogether(Settings.ADMIN_TLS_CERT, Settings.ADMIN_TLS_KEY);
    Stream.of(Settings.JOIN, Settings.BUS_PORT, Settings.ADVERTISE)
        .forEach(setting -> needs(setting, Settings.CLUSTER_BIND));
  }

  /**
   * Flags beat the environment, which beats the file, which beats the defaults. This blocks.
   *
   * @throws StartupException if a name is unknown or a value is wrong
   */
  public static NodeSettings load(
      Map<Setting<?>, String> flags, Map<String, String> environment, @Nullable Path file) {
    List<Layer> weakestFirst = new ArrayList<>();
    String fileVariable = environment.getOrDefault(Layer.CONFIG_VARIABLE, "");
    if (file != null || !fileVariable.isBlank()) {
      weakestFirst.add(Layer.ofFile(file != null ? file : Path.of(fileVariable)));
    }
    weakestFirst.add(Layer.ofEnvironment(environment));
    weakestFirst.add(Layer.ofFlags(flags));
    return new NodeSettings(merge(weakestFirst), environment);
  }

  @SuppressWarnings("unchecked") // Each value was made by its own setting.
  public <T> T get(Setting<T> setting) {
    return (T) Objects.requireNonNull(values.get(setting));
  }

  /** False if the setting has its default because nobody set it. */
  public boolean isGiven(Setting<?> setting) {
    return given.containsKey(setting);
  }

  /**
   * The environment, for other systems' rule files to read. Headgate's own variables are not in it.
   */
  public Map<String, String> foreignVariables() {
    return foreignVariables;
  }

  public Optional<String> secret(Secret secret) {
    return Optional.ofNullable(secrets.get(secret));
  }

  /** The node's own Vert.x is built from the settings, so a short-lived one retrieves them. */
  private static JsonObject merge(List<Layer> weakestFirst) {
    ConfigRetrieverOptions stores = new ConfigRetrieverOptions().setScanPeriod(0);
    weakestFirst.forEach(layer -> stores.addStore(layer.asStore()));
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(1)
                .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    try {
      return ConfigRetriever.create(vertx, stores).getConfig().await();
    } finally {
      vertx.close();
    }
  }

  private static Object parse(Setting<?> setting, Given value) {
    if (value.text().isEmpty()) {
      throw mistake(value, value.origin() + ": the value is empty");
    }
    try {
      return setting.parse(value.text());
    } catch (IllegalArgumentException e) {
      throw mistake(value, value.origin() + ": " + e.getMessage());
    }
  }

  private void refuseBoth(Setting<?> one, Setting<?> other) {
    Given first = given.get(one);
    Given second = given.get(other);
    if (first != null && second != null) {
      throw mistake(first, "give " + first.origin() + " or " + second.origin() + ", not both");
    }
  }

  private void requireTogether(Setting<?> one, Setting<?> other) {
    needs(one, other);
    needs(other, one);
  }

  private void needs(Setting<?> setting, Setting<?> needed) {
    Given present = given.get(setting);
    if (present != null && !isGiven(needed)) {
      throw mistake(present, present.origin() + " needs " + needed.flag() + " too");
    }
  }

  private static StartupException mistake(Given value, String message) {
    return value.isFlag() ? new UsageException(message) : new StartupException(message);
  }
}
