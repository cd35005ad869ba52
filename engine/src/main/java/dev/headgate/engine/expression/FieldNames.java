package dev.headgate.engine.expression;

import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.match.Field;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The names by which expressions know fields. */
final class FieldNames {
  private static final Map<String, Field> FIELDS = new TreeMap<>();
  private static final List<String> CLOUDFLARE_ONLY = List.of("cf.", "ip.src.", "ip.geoip.");

  static {
    for (Field field : EnumSet.complementOf(EnumSet.of(Field.WHOLE_PATH))) {
      FIELDS.put(field.toString(), field);
    }
    FIELDS.put("ip.geoip.country", Field.COUNTRY);
    FIELDS.put("raw.http.request.uri.query", Field.QUERY);
  }

  private FieldNames() {}

  static Field lookUp(Token name) {
    Field field = FIELDS.get(name.text());
    if (field != null) {
      return field;
    }
    boolean misspeltCountry =
        Spelling.nearest(
                name.text().substring(name.text().lastIndexOf('.') + 1), List.of("country"))
            .isPresent();
    if (CLOUDFLARE_ONLY.stream().anyMatch(name.text()::startsWith) && !misspeltCountry) {
      throw name.error(
          name.shown()
              + " is known only to Cloudflare; remove it, or have Cloudflare send it in a header and read http.request.headers");
    }
    throw name.error(
        "unknown field "
            + name.shown()
            + "; "
            + name.suggest(
                FIELDS.keySet(),
                "fields have names like http.request.uri.path, and text goes in double quotes"));
  }
}
