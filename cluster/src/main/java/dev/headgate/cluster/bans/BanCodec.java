package dev.headgate.cluster.bans;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.document.Field;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bans as JSON Lines, the same on disk and on the bus. The first line has the format's version. */
final class BanCodec {
  private static final int FORMAT = 1;
  private static final JsonMapper JSON =
      JsonMapper.builder().disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE).build();

  /** The bytes are from a later release. */
  static final class NewerFormatException extends IOException {
    NewerFormatException(int format) {
      super("its format " + format + " is newer than this Headgate, which reads " + FORMAT);
    }
  }

  /** The bytes were read, but are no bans. */
  static final class DamagedException extends IOException {
    DamagedException(@Nullable String problem, @Nullable Exception cause) {
      super(problem, cause);
    }
  }

  private BanCodec() {}

  static byte[] encode(Collection<Ban> bans) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      write(bans, bytes);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  /** Leaves the stream open. */
  static void write(Collection<Ban> bans, OutputStream bytes) throws IOException {
    try (JsonGenerator out =
        JSON.createGenerator(bytes)
            .setRootValueSeparator(null)
            .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)) {
      out.writeTree(JSON.createObjectNode().put("format", FORMAT));
      out.writeRaw('\n');
      for (Ban ban : bans) {
        out.writeTree(toJson(ban));
        out.writeRaw('\n');
      }
    }
  }

  static List<Ban> decode(byte[] bytes) throws IOException {
    return read(new ByteArrayInputStream(bytes));
  }

  static List<Ban> read(InputStream bytes) throws IOException {
    try (JsonParser in = JSON.createParser(bytes)) {
      JsonNode head = in.readValueAsTree();
      int format = head == null ? 0 : head.path("format").asInt();
      if (format != FORMAT) {
        throw format > FORMAT
            ? new NewerFormatException(format)
            : new DamagedException("it has no format version", null);
      }
      List<Ban> bans = new ArrayList<>();
      Map<String, String> texts = new HashMap<>();
      while (in.nextToken() == JsonToken.START_OBJECT) {
        bans.add(fromJson(in.readValueAsTree(), texts));
      }
      return bans;
    } catch (IllegalArgumentException | JacksonException | CharConversionException invalid) {
      throw new DamagedException(invalid.getMessage(), invalid);
    }
  }

  private static ObjectNode toJson(Ban ban) {
    ObjectNode json =
        JSON.createObjectNode()
            .put("scope", ban.subject().scope())
            .put("key", ban.subject().key())
            .put("label", ban.label())
            .put("origin", Field.word(ban.origin()))
            .put("reason", ban.reason())
            .put("stamp", ban.stampMillis())
            .put("until", ban.untilMillis())
            .put("retry_at", ban.retryAtMillis())
            .put("lifted", ban.lifted());
    return ban.rule() == null
        ? json
        : json.put("rule_id", ban.rule().id()).put("rule_name", ban.rule().name());
  }

  /**
   * The bans of one rule share its id, name and reason, which would otherwise double their size.
   */
  private static String shared(JsonNode text, Map<String, String> texts) {
    return texts.computeIfAbsent(text.asText(), first -> first);
  }

  private static Ban fromJson(JsonNode json, Map<String, String> texts) {
    return new Ban(
        new Ban.Subject(json.required("scope").asLong(), json.required("key").asLong()),
        json.required("label").asText(),
        json.has("rule_id")
            ? new Ban.RuleRef(
                shared(json.required("rule_id"), texts), shared(json.required("rule_name"), texts))
            : null,
        Ban.Origin.valueOf(json.required("origin").asText().toUpperCase(Locale.ROOT)),
        shared(json.required("reason"), texts),
        json.required("stamp").asLong(),
        json.required("until").asLong(),
        json.required("retry_at").asLong(),
        json.required("lifted").asBoolean());
  }
}
