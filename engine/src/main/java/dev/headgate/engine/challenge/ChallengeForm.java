package dev.headgate.engine.challenge;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.request.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.Function;

/**
 * What a challenge page needs.
 *
 * @param wayBack a path on the same site to go to afterwards; empty to load the same page again
 */
public record ChallengeForm(String puzzle, String wayBack) {
  private static final String SCRIPT = readScript();

  /**
   * The script that solves the puzzle, with its terms as attributes. Neither holds a client's
   * markup.
   */
  public String scriptElement(Function<String, String> escape) {
    return "<script data-path=\"%s\" data-puzzle=\"%s\" data-rounds=\"%s\" data-bits=\"%s\" data-back=\"%s\">\n%s</script>\n"
        .formatted(
            Challenges.PATH,
            puzzle,
            ProofOfWork.ROUNDS,
            ProofOfWork.BITS,
            escape.apply(wayBack),
            SCRIPT);
  }

  /** A POST cannot be sent again for the visitor, so they go back to the form that made it. */
  static String wayBack(Request request) {
    if (request.method().equals("GET")) {
      return "";
    }
    String referer = Objects.requireNonNullElse(request.headers().first("referer"), "");
    int authority = referer.indexOf("://") + 3;
    int path = referer.indexOf('/', authority);
    boolean sameSite =
        authority > 2
            && path > 0
            && HostPattern.normalise(referer.substring(authority, path)).equals(request.host());
    // A browser reads "//host" and "/\host" as another site, and drops tabs before it looks.
    return sameSite && referer.substring(path).matches("/(?![/\\\\])[!-~]*")
        ? referer.substring(path)
        : "/";
  }

  private static String readScript() {
    try (InputStream script = ChallengeForm.class.getResourceAsStream("solve.js")) {
      return new String(Objects.requireNonNull(script).readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
