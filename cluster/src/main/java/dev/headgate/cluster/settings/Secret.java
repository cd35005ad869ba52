package dev.headgate.cluster.settings;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.UserFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Secrets have no flag and no key in a settings file, where other users could read them. */
public enum Secret {
  ADMIN_TOKEN,
  VIEWER_TOKEN,
  WEBHOOK_URL,
  CLUSTER_SECRET;

  public String variable() {
    return Setting.VARIABLE_PREFIX + name();
  }

  String fileVariable() {
    return variable() + "_FILE";
  }

  public Optional<String> read(Map<String, String> environment) {
    String value = environment.getOrDefault(variable(), "");
    String file = environment.getOrDefault(fileVariable(), "");
    if (file.isEmpty()) {
      return value.isEmpty() ? Optional.empty() : Optional.of(value);
    }
    if (!value.isEmpty()) {
      throw new StartupException("set " + variable() + " or " + fileVariable() + ", not both");
    }
    try {
      String content = new String(UserFiles.read(Path.of(file)), StandardCharsets.UTF_8);
      String secret = content.replace("\uFEFF", "").strip();
      if (secret.isEmpty()) {
        throw new StartupException(fileVariable() + ": " + file + " is empty");
      }
      return Optional.of(secret);
    } catch (IOException e) {
      throw new StartupException(fileVariable() + ": " + e.getMessage(), e);
    }
  }
}
