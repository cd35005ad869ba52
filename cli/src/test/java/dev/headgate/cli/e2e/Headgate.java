package dev.headgate.cli.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.headgate.testkit.ExternalTool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One process of the built jar. {@link Sandbox} starts these and ends them. */
final class Headgate {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  private final Process process;
  private final Path stdout;
  private final Path stderr;

  static final String JAR = System.getProperty("headgate.jar");
  static final Path PROJECT = Path.of(JAR).resolveSibling("../..").normalize();

  Headgate(
      Path folder, Map<String, String> environment, List<String> jvmFlags, List<String> arguments)
      throws IOException {
    this(folder, environment, jvmFlags, List.of("-jar", JAR), arguments);
  }

  Headgate(
      Path folder,
      Map<String, String> environment,
      List<String> jvmFlags,
      List<String> program,
      List<String> arguments)
      throws IOException {
    this(folder, environment, List.of(), jvmFlags, program, arguments);
  }

  Headgate(
      Path folder,
      Map<String, String> environment,
      List<String> launcher,
      List<String> jvmFlags,
      List<String> program,
      List<String> arguments)
      throws IOException {
    stdout = Files.createTempFile(folder, "stdout", ".log");
    stderr = Files.createTempFile(folder, "stderr", ".log");
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmFlags);
    // A test that gives no flags shows that the jar needs none.
    if (!jvmFlags.isEmpty() && program.equals(List.of("-jar", JAR))) {
      command.addAll(ClassArchive.flags());
    }
    command.addAll(program);
    command.addAll(arguments);
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(stdout.toFile())
            .redirectError(stderr.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("HEADGATE_.*|.*JAVA_.*OPTIONS"));
    builder.environment().putAll(environment);
    process = builder.start();
  }

  String stdout() {
    return read(stdout);
  }

  String stderr() {
    return read(stderr);
  }

  /** Waits until either stream holds the text. */
  Headgate awaitOutput(String text) {
    await()
        .atMost(PATIENCE)
        .until(() -> !process.isAlive() || (stdout() + stderr()).contains(text));
    assertThat(stdout() + stderr()).contains(text);
    return this;
  }

  Headgate awaitReady() {
    return awaitOutput("Ready: ");
  }

  int exitCode() throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .as("exited; %s", stderr())
        .isTrue();
    return process.exitValue();
  }

  /** Sends SIGTERM, and does not wait. */
  Headgate terminate() {
    process.destroy();
    return this;
  }

  long pid() {
    return process.pid();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  void kill() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  /** Returns once every thread stands still, which on a busy machine takes a moment. */
  void freeze() throws IOException, InterruptedException {
    if (!Files.exists(Path.of("/proc/self/task"))) {
      ExternalTool.missing("freezing a node needs Linux");
    }
    signal("STOP");
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .ignoreException(UncheckedIOException.class) // A thread has ended meanwhile.
        .until(this::standsStill);
  }

  void thaw() throws IOException, InterruptedException {
    signal("CONT");
  }

  private void signal(String name) throws IOException, InterruptedException {
    assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid()).start().waitFor())
        .isZero();
  }

  private boolean standsStill() throws IOException {
    try (Stream<Path> threads = Files.list(Path.of("/proc", "" + pid(), "task"))) {
      return threads.allMatch(thread -> read(thread.resolve("status")).contains("T (stopped)"));
    }
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
