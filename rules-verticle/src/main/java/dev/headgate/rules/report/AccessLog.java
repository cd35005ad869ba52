package dev.headgate.rules.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.files.LineLog;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.internal.disk.DiskFaults;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.Request;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One line of JSON for each request that was judged. The fields that Caddy's log has are named as
 * there, so the tools that read one read the other.
 */
final class AccessLog implements AutoCloseable {
  private static final int FORMAT = 1;
  private static final long MAX_BYTES = 128L << 20;
  private static final int OLDER_FILES = 7;
  private static final int LINES_PER_WRITE = 256;
  private static final int QUEUED_WRITES = 64;
  private static final int BYTES_PER_WRITE = 256 << 10;
  private static final int LINE_BYTES = 450;
  private static final JsonFactory JSON = new JsonFactory();

  /** Holds nothing of the live request, since it is rendered on another thread. */
  private record Line(
      long beganMicros,
      long durationMicros,
      IpAddress peer,
      IpAddress client,
      String method,
      String host,
      String path,
      String query,
      String version,
      @Nullable String userAgent,
      @Nullable String referer,
      @Nullable String country,
      int status,
      long bytes,
      String requestId,
      @Nullable Series series,
      Map<String, Object> ruleSetFigures) {
    /** Its texts are as long as the client likes, until they are rendered. */
    int heapBytes() {
      return LINE_BYTES
          + method.length()
          + host.length()
          + path.length()
          + query.length()
          + (userAgent == null ? 0 : userAgent.length())
          + (referer == null ? 0 : referer.length());
    }
  }

  private final LineLog file;

  private AccessLog(Path path, DiskFaults faults) {
    this.file = new LineLog(path, MAX_BYTES, OLDER_FILES, QUEUED_WRITES, faults);
  }

  /** This blocks. */
  static @Nullable AccessLog openIfWanted(Node node) {
    Path path = node.settings().get(Settings.ACCESS_LOG).orElse(null);
    if (path == null) {
      return null;
    }
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new StartupException(
            "the access log " + path + " must be a regular file, since it is rotated");
      }
      node.dataDirectory()
          .deferred()
          .runOrDefer(
              path,
              () ->
                  Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
                      .close());
    } catch (IOException e) {
      throw new StartupException(
          "cannot write the access log " + path + ": " + UserFiles.reason(e), e);
    }
    AccessLog log = new AccessLog(path, node.diskFaults());
    node.metrics()
        .counter(
            "headgate_log_lines_dropped_total",
            "Lines that a log's disk could not take",
            log.file::dropped,
            "log",
            "access");
    return log;
  }

  Writer writer(Redaction redaction) {
    return new Writer(redaction);
  }

  /** This blocks. */
  @Override
  public void close() {
    file.close();
  }

  /** Gathers the lines of one event loop. */
  final class Writer {
    private final Redaction redaction;
    private List<Line> lines = new ArrayList<>();
    private int heldBytes;

    private Writer(Redaction redaction) {
      this.redaction = redaction;
    }

    void add(
        Decision decision,
        String requestId,
        long beganMicros,
        long durationMicros,
        int status,
        long bytes) {
      Request request = decision.request();
      lines.add(
          new Line(
              beganMicros,
              durationMicros,
              request.peer(),
              request.client(),
              request.method(),
              request.host(),
              request.rawPath(),
              request.query(),
              request.version(),
              request.headers().first("user-agent"),
              request.headers().first("referer"),
              request.country(),
              status,
              bytes,
              requestId,
              seriesOf(decision),
              decision.ruleSetRun() == null ? Map.of() : decision.ruleSetRun().figures()));
      heldBytes += lines.get(lines.size() - 1).heapBytes();
      if (lines.size() == LINES_PER_WRITE || heldBytes >= BYTES_PER_WRITE) {
        flush();
      }
    }

    void flush() {
      List<Line> full = lines;
      if (!full.isEmpty()) {
        lines = new ArrayList<>();
        file.write(full.size(), heldBytes, () -> render(full));
        heldBytes = 0;
      }
    }

    private byte[] render(List<Line> full) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream(full.size() * 400);
      try (JsonGenerator json = JSON.createGenerator(bytes).setRootValueSeparator(null)) {
        for (Line line : full) {
          write(line, json);
          json.writeRaw('\n');
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return bytes.toByteArray();
    }

    private void write(Line line, JsonGenerator json) throws IOException {
      json.writeStartObject();
      json.writeNumberField("v", FORMAT);
      json.writeNumberField("ts", BigDecimal.valueOf(line.beganMicros(), 6));
      json.writeObjectFieldStart("request");
      json.writeStringField("remote_ip", line.peer().toString());
      json.writeStringField("client_ip", line.client().toString());
      json.writeStringField("proto", line.version());
      json.writeStringField("method", line.method());
      json.writeStringField("host", line.host());
      json.writeStringField("uri", redaction.target(line.path(), line.query()));
      json.writeObjectFieldStart("headers");
      writeHeader("User-Agent", Redaction.shortened(line.userAgent()), json);
      writeHeader("Referer", line.referer() == null ? "" : redaction.url(line.referer()), json);
      json.writeEndObject();
      json.writeEndObject();
      json.writeNumberField("status", line.status());
      json.writeNumberField("size", line.bytes());
      json.writeNumberField("duration", BigDecimal.valueOf(line.durationMicros(), 6));
      json.writeStringField("request_id", line.requestId());
      if (line.country() != null) {
        json.writeStringField("country", line.country());
      }
      if (line.series() != null) {
        json.writeStringField("event_type", line.series().type().word());
        json.writeStringField("rule_name", line.series().ruleName());
      }
      for (Map.Entry<String, Object> figure : line.ruleSetFigures().entrySet()) {
        json.writePOJOField(figure.getKey(), figure.getValue());
      }
      json.writeEndObject();
    }
  }

  private static void writeHeader(String name, String value, JsonGenerator json)
      throws IOException {
    if (!value.isEmpty()) {
      json.writeArrayFieldStart(name);
      json.writeString(value);
      json.writeEndArray();
    }
  }

  /** Of the rule that refused the request, or else of the first that logged it. */
  private static @Nullable Series seriesOf(Decision decision) {
    if (!decision.allowed()) {
      Hit refusedBy = decision.refusedBy();
      return refusedBy == null ? Reporter.UNAVAILABLE : Sampler.seriesOf(refusedBy);
    }
    for (Hit hit : decision.hits()) {
      if (Reporter.isLogged(hit)) {
        return Sampler.seriesOf(hit);
      }
    }
    return null;
  }
}
