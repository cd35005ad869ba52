package dev.headgate.cli.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.testkit.ExternalTool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Shifts the wall clock of a process with libfaketime, and leaves its monotonic clock alone. */
final class FakeTime {
  private FakeTime() {}

  /** The environment for a shift that stays the same. */
  static Map<String, String> fixed(Duration ahead) throws IOException {
    return with(Map.of("FAKETIME", text(ahead)));
  }

  /** The environment for a shift that {@link #set} changes while the process runs. */
  static Map<String, String> following(Path file) throws IOException {
    return with(Map.of("FAKETIME_TIMESTAMP_FILE", file.toString(), "FAKETIME_NO_CACHE", "1"));
  }

  static void set(Path file, Duration ahead) throws IOException {
    Path next = Files.writeString(file.resolveSibling(file.getFileName() + ".new"), text(ahead));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static String text(Duration ahead) {
    return "%+d".formatted(ahead.toSeconds());
  }

  private static Map<String, String> with(Map<String, String> shift) throws IOException {
    String faketime = ExternalTool.require("faketime").toString();
    Process asked =
        new ProcessBuilder(faketime, "-m", "-f", "+0", "printenv", "LD_PRELOAD").start();
    Map<String, String> environment = new HashMap<>(shift);
    environment.put("LD_PRELOAD", new String(asked.getInputStream().readAllBytes(), UTF_8).strip());
    environment.put("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    environment.put("FAKETIME_FORCE_MONOTONIC_FIX", "0"); // It would make timed waits spin.
    return environment;
  }
}
