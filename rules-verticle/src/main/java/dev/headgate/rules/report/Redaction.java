package dev.headgate.rules.report;

import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.Series;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.policy.KeySpec;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.request.LetterCase;
import dev.headgate.engine.request.PercentCoding;
import dev.headgate.engine.request.Request;
import java.util.HexFormat;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a request fit to be stored and shown: short, and without credentials. Thread-safe. */
final class Redaction {
  private static final String MASK = "***";
  private static final int MAX_URI_CHARS = 2048;
  private static final int MAX_TEXT_CHARS = 256;
  private static final int MAX_NESTING = 2;

  private static final Pattern SECRET_NAME =
      Pattern.compile(
          "token|passw|passphrase|passcode|secret|credential|signature|session|sessid|jwt|bearer|assertion|saml"
              + "|authoriz|authoris|(api|access|private|auth|app|license)key"
              + "|(^|[^a-z])(key|auth|pass|pwd|pw|sig|sid|otp|totp|pin|code|hmac|ticket)($|[^a-z])");
  private static final Pattern CAMEL_HUMP = Pattern.compile("(?<=[a-z])(?=[A-Z])");

  private final KeyHasher hasher;
  private volatile Set<String> keyArguments = Set.of();

  Redaction(KeyHasher hasher) {
    this.hasher = hasher;
  }

  /** Learns which query arguments the rules count by. */
  void adopt(Policy policy) {
    keyArguments =
        policy.rules().stream()
            .flatMap(rule -> Stream.ofNullable(rule.quota()))
            .flatMap(quota -> quota.key().parts().stream())
            .filter(part -> part.source() == KeySpec.Source.QUERY)
            .map(KeySpec.Part::name)
            .collect(Collectors.toUnmodifiableSet());
  }

  Event event(
      long timeMicros,
      Series series,
      Request request,
      String key,
      int status,
      String node,
      String requestId) {
    return new Event(
        timeMicros,
        series,
        1,
        request.client().toString(),
        shortened(key),
        shortened(request.host()),
        shortened(request.method()),
        uri(request),
        shortened(maskPath(request.path())),
        request.version(),
        status,
        shortened(request.headers().first("user-agent")),
        shortened(request.country()),
        node,
        requestId);
  }

  String uri(Request request) {
    return target(request.rawPath(), request.query());
  }

  /** A URL from a header, such as {@code Referer}. */
  String url(String url) {
    int mark = url.indexOf('?');
    return mark < 0 ? target(url, "") : target(url.substring(0, mark), url.substring(mark + 1));
  }

  static String shortened(@Nullable String text) {
    return text == null ? "" : cut(text, MAX_TEXT_CHARS);
  }

  String target(String path, String query) {
    String masked = maskPath(cut(path, MAX_URI_CHARS));
    return cut(
        query.isEmpty() ? masked : masked + "?" + maskPairs(cut(query, MAX_URI_CHARS), '&', 0),
        MAX_URI_CHARS);
  }

  /** Servlet containers put a session's id in the path, as {@code ;jsessionid=}. */
  private String maskPath(String path) {
    int start = path.indexOf(';') + 1;
    return start == 0 ? path : path.substring(0, start) + maskPairs(path.substring(start), ';', 0);
  }

  private String maskPairs(String pairs, char separator, int depth) {
    StringJoiner masked = new StringJoiner(String.valueOf(separator));
    for (String pair : pairs.split(String.valueOf(separator), -1)) {
      int start = pair.indexOf('=') + 1;
      masked.add(
          start == 0 || start == pair.length()
              ? pair
              : pair.substring(0, start)
                  + maskValue(pair.substring(0, start - 1), pair.substring(start), depth));
    }
    return masked.toString();
  }

  private String maskValue(String rawName, String rawValue, int depth) {
    String name = PercentCoding.decodeForm(rawName);
    String value = PercentCoding.decodeForm(rawValue);
    if (keyArguments.contains(name)) {
      // A fingerprint, so that a replay of the access log can still tell the keys apart.
      return MASK + HexFormat.of().toHexDigits((int) hasher.hash(value.strip()));
    }
    return isSecret(name) || hidesASecret(value, depth) ? MASK : rawValue;
  }

  /** A value may be a URL with a query of its own, or be followed by {@code ;name=value}. */
  private boolean hidesASecret(String value, int depth) {
    if (depth == MAX_NESTING || value.indexOf('=') < 0) {
      return false;
    }
    String pairs = value.replace('?', '&').replace(';', '&').replace('#', '&');
    return !maskPairs(pairs, '&', depth + 1).equals(pairs);
  }

  private static boolean isSecret(String name) {
    return SECRET_NAME.matcher(LetterCase.lower(CAMEL_HUMP.matcher(name).replaceAll("_"))).find();
  }

  private static String cut(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    int end = Character.isHighSurrogate(text.charAt(most - 2)) ? most - 2 : most - 1;
    return text.substring(0, end) + "…";
  }
}
