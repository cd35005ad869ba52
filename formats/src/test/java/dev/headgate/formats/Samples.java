package dev.headgate.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.Stream;

/** One file of each format, which uses much of it. */
final class Samples {
  private Samples() {}

  static Stream<String> ruleFiles() {
    return Stream.of(
        "policy.yaml",
        "nginx.conf",
        "Caddyfile",
        "cloudflare.json",
        "wafctl.json",
        "paw.yaml",
        "wafflex.json");
  }

  static String text(String name) {
    try (InputStream in = requireNonNull(Samples.class.getResourceAsStream("samples/" + name))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
