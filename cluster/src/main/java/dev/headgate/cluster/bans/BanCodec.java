package dev.headgate.cluster.bans;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.document.Field;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Bans as JSON Lines, the same on disk and on the bus. The first line has the format's version. */
final class BanCodec {
  private static final int FORMAT = 1;
  private static final JsonMapper JSON = new JsonMapper();

  /** The bytes are from a later release. */
  static final class NewerFormatException extends IOException {
    NewerFormatException(int format) {
      super("its format " + format + " is newer than this Headgate, which reads " + FORMAT);
    }
  }

  private BanCodec() {}

  static byte[] encode(Collection<Ban> bans) {
    return encode(bans, ban -> false);
  }

  /** Only the disk is told which bans are timed. Older releases ignore the mark. */
  static byte[] encode(Collection<Ban> bans, Predicate<Ban> isTimed) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = JSON.createGenerator(bytes).setRootValueSeparator(null)) {
      out.writeTree(JSON.createObjectNode().put("format", FORMAT));
      out.writeRaw('\n');
      for (Ban ban : bans) {
        out.writeTree(isTimed.test(ban) ? toJson(ban).put("timed", true) : toJson(ban));
        out.writeRaw('\n');
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return bytes.toByteArray();
  }

  static List<Ban> decode(byte[] bytes) throws IOException {
    return decode(bytes, ban -> {});
  }

  static List<Ban> decode(byte[] bytes, Consumer<Ban> onTimed) throws IOException {
    try (JsonParser in = JSON.createParser(bytes)) {
      JsonNode head = in.readValueAsTree();
      int format = head == null ? 0 : head.path("format").asInt();
      if (format != FORMAT) {
        throw format > FORMAT
            ? new NewerFormatException(format)
            : new IOException("it has no format version");
      }
      List<Ban> bans = new ArrayList<>();
      while (in.nextToken() == JsonToken.START_OBJECT) {
        JsonNode line = in.readValueAsTree();
        Ban ban = fromJson(line);
        bans.add(ban);
        if (line.path("timed").asBoolean()) {
          onTimed.accept(ban);
        }
      }
      return bans;
    } catch (IllegalArgumentException invalid) {
      throw new IOException(invalid.getMessage(), invalid);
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

  private static Ban fromJson(JsonNode json) {
    return new Ban(
        new Ban.Subject(json.required("scope").asLong(), json.required("key").asLong()),
        json.required("label").asText(),
        json.has("rule_id")
            ? new Ban.RuleRef(
                json.required("rule_id").asText(), json.required("rule_name").asText())
            : null,
        Ban.Origin.valueOf(json.required("origin").asText().toUpperCase(Locale.ROOT)),
        json.required("reason").asText(),
        json.required("stamp").asLong(),
        json.required("until").asLong(),
        json.required("retry_at").asLong(),
        json.required("lifted").asBoolean());
  }
}
