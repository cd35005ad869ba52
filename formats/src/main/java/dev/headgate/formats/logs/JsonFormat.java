package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A log with one JSON object a line, which is streamed, since most of each line is not needed. */
abstract class JsonFormat implements LineFormat {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();

  @Override
  public final boolean read(String line, Draft draft) throws UnreadableLineException {
    try (JsonParser json = JSON.createParser(line.getBytes(ISO_8859_1))) {
      json.nextToken();
      return read(json, draft);
    } catch (IOException malformed) {
      throw new UnreadableLineException("its JSON is broken or cut short");
    }
  }

  /** The parser stands at the start of the object. */
  abstract boolean read(JsonParser json, Draft draft) throws IOException, UnreadableLineException;

  /** Moves to the value of the next field and returns its name; null at the end of the object. */
  static @Nullable String nextField(JsonParser json) throws IOException {
    String name = json.nextFieldName();
    if (name != null) {
      json.nextToken();
    }
    return name;
  }

  /** The value with a character for each of its bytes in UTF-8; empty unless it is a scalar. */
  static String text(JsonParser json) throws IOException {
    return new String(decoded(json).getBytes(UTF_8), ISO_8859_1);
  }

  static String decoded(JsonParser json) throws IOException {
    return json.skipChildren().getValueAsString("");
  }

  static int status(JsonParser json) throws IOException {
    int status = json.getValueAsInt();
    return status >= 100 && status <= 999 ? status : 0;
  }
}
