package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads logs that tests spell out. */
abstract class LogCase {
  static final long NOON = Instant.parse("2024-03-01T12:00:00Z").toEpochMilli();

  LogReader reader = new LogReader(null, Set.of(Detail.EVERY_HEADER));

  final List<LoggedRequest> read(String... lines) throws IOException {
    return read(String.join("\n", lines).getBytes(UTF_8));
  }

  final List<LoggedRequest> read(byte[] log) throws IOException {
    List<LoggedRequest> requests = new ArrayList<>();
    reader.read("a.log", new ByteArrayInputStream(log), requests::add);
    return requests;
  }

  final LoggedRequest one(String line) throws IOException {
    List<LoggedRequest> requests = read(line);
    assertThat(requests).hasSize(1);
    return requests.get(0);
  }

  static String common(String target) {
    return "192.0.2.1 - - [01/Mar/2024:12:00:00 +0000] \"GET " + target + " HTTP/1.1\" 200 5";
  }
}
