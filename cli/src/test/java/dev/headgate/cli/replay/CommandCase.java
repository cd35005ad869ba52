package dev.headgate.cli.replay;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.headgate.cluster.launch.Commands;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands in this process, on a log that the test builds line by line. */
abstract class CommandCase {
  static final Instant START = Instant.parse("2024-03-01T12:00:00Z");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);

  @TempDir Path folder;
  final List<String> lines = new ArrayList<>();

  record Result(int exitCode, String out, String err) {}

  final void log(int times, String client, int second, String request, int status) {
    String line =
        "%s - - [%s] \"%s HTTP/1.1\" %d 0"
            .formatted(client, TIME.format(START.plusSeconds(second)), request, status);
    lines.addAll(Collections.nCopies(times, line));
  }

  final String file(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content).toString();
  }

  final String logFile() throws IOException {
    return file("access.log", String.join("\n", lines));
  }

  final Result replay(String policy, String... options) throws IOException {
    return run(
        new ReplayCommand(), List.of(logFile(), "--policy", file("p.yaml", policy)), options);
  }

  final JsonNode report(String policy, String... options) throws IOException {
    Result result =
        replay(
            policy, Stream.concat(Stream.of("--json"), Stream.of(options)).toArray(String[]::new));
    assertThat(result.exitCode()).as(result.err()).isZero();
    return new ObjectMapper().readTree(result.out());
  }

  static Result run(Object command, List<String> arguments, String... more) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exitCode =
        Commands.of(command)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(Stream.concat(arguments.stream(), Stream.of(more)).toArray(String[]::new));
    return new Result(exitCode, out.toString(), err.toString());
  }

  static List<String> at(JsonNode json, String... pointers) {
    return Stream.of(pointers).map(pointer -> json.at(pointer).asText("missing")).toList();
  }
}
