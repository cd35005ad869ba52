package dev.headgate.cluster.settings;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Spelling;
import io.vertx.config.ConfigStoreOptions;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One source of settings, as a vertx-config store. Values stay text and carry the place they came
 * from, so that one parser serves all sources and an error can say where to look.
 */
final class Layer {
  static final String CONFIG_VARIABLE = Setting.VARIABLE_PREFIX + "CONFIG";
  private static final Logger log = LoggerFactory.getLogger(Layer.class);

  /** A value as the user wrote it. */
  record Given(String text, String origin) {

    static Given from(JsonObject entry) {
      return new Given(entry.getString("text"), entry.getString("origin"));
    }

    boolean isFlag() {
      return origin.startsWith("--");
    }
  }

  private final JsonObject entries = new JsonObject();

  private Layer() {}

  static Layer ofFlags(Map<Setting<?>, String> flags) {
    Layer layer = new Layer();
    flags.forEach((setting, text) -> layer.put(setting.key(), text, setting.flag()));
    return layer;
  }

  /** An empty variable counts as unset, as Compose files and shell scripts expect. */
  static Layer ofEnvironment(Map<String, String> environment) {
    Layer layer = new Layer();
    for (Setting<?> setting : Settings.all()) {
      Stream.concat(Stream.of(setting.variable()), setting.foreignVariable().stream())
          .filter(name -> !environment.getOrDefault(name, "").isBlank())
          .findFirst()
          .ifPresent(name -> layer.put(setting.key(), environment.getOrDefault(name, ""), name));
    }
    warnOfMisspeltVariables(environment);
    return layer;
  }

  static Layer ofFile(Path file) {
    try {
      return ofDocument(Document.parse(file.toString(), UserFiles.read(file)));
    } catch (IOException | InvalidDocumentException e) {
      throw new StartupException(String.valueOf(e.getMessage()), e);
    }
  }

  ConfigStoreOptions asStore() {
    return new ConfigStoreOptions().setType("json").setConfig(entries);
  }

  private void put(String key, String text, String origin) {
    entries.put(key, JsonObject.of("text", text.strip(), "origin", origin));
  }

  private static Layer ofDocument(Document document) {
    document.warnings().forEach(warning -> log.warn("{}", warning));
    Layer layer = new Layer();
    Field root = Field.rootOf(document);
    root.members()
        .forEach(
            (key, field) -> {
              refuseUnknown(key, field);
              if (field.isPresent()) {
                String origin = document.source() + ":" + document.lineOf(key) + ": " + key;
                layer.put(key, String.join(",", field.each(Field::text)), origin);
              }
            });
    root.finish();
    return layer;
  }

  private static void refuseUnknown(String key, Field field) {
    for (Secret secret : Secret.values()) {
      if (secret.name().equalsIgnoreCase(key)) {
        field.report("a secret belongs in " + secret.variable() + " or " + secret.fileVariable());
        return;
      }
    }
    List<String> keys = Settings.all().stream().map(Setting::key).toList();
    if (!keys.contains(key)) {
      field.report("unknown setting; " + Spelling.hint(key, keys));
    }
  }

  /** Not an error: Kubernetes, for one, adds HEADGATE_PORT and more beside a service so named. */
  private static void warnOfMisspeltVariables(Map<String, String> environment) {
    List<String> known = new ArrayList<>(List.of(CONFIG_VARIABLE));
    Settings.all().forEach(setting -> known.add(setting.variable()));
    for (Secret secret : Secret.values()) {
      known.addAll(List.of(secret.variable(), secret.fileVariable()));
    }
    int prefix = Setting.VARIABLE_PREFIX.length();
    List<String> endings = known.stream().map(name -> name.substring(prefix)).toList();
    for (String name : environment.keySet()) {
      if (name.startsWith(Setting.VARIABLE_PREFIX) && !known.contains(name)) {
        Spelling.nearest(name.substring(prefix), endings)
            .map(Setting.VARIABLE_PREFIX::concat)
            .ifPresent(near -> log.warn("{} is not a setting; did you mean {}?", name, near));
      }
    }
  }
}
