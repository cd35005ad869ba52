package dev.headgate.admin.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.cluster.net.AdminGate;
import dev.headgate.cluster.net.AdminTokens.Access;
import dev.headgate.cluster.net.JsonAnswers;
import dev.headgate.engine.document.Field;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.CookieSameSite;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Lets a browser trade a token for a session, so that it need not keep the token.
 *
 * <p>A session has two halves, and a request needs both. The cookie is a random number that no
 * script can read. The proof says who has signed in and until when, signed with the token over that
 * number; the page keeps it and sends it in a header. Another site can make the browser send the
 * cookie, and so can another port of this host, such as the proxy's, but neither has the proof.
 *
 * <p>Nothing is stored. A session holds on every node that has the token, and ends with the token.
 */
public final class Sessions implements Routes {
  static final String PATH = "/api/session";

  private static final String PROOF_HEADER = "Headgate-Session";
  private static final Duration LIFETIME = Duration.ofHours(24);
  private static final int NONCE_BYTES = 32;
  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

  private final SecureRandom random = new SecureRandom();
  private final AdminGate gate;
  private final Supplier<Instant> clock;

  /** Who has signed in. */
  record Holder(Access access, String name) {}

  Sessions(AdminGate gate, Supplier<Instant> clock) {
    this.gate = gate;
    this.clock = clock;
  }

  @Override
  public void mount(Router router) {
    router.post(PATH).handler(this::signIn);
    router.delete(PATH).handler(Sessions::signOut);
  }

  static boolean isOffered(HttpServerRequest request) {
    return request.headers().contains(PROOF_HEADER)
        && !request.headers().contains(HttpHeaders.AUTHORIZATION);
  }

  /** Throws 401 unless both halves are there, belong together and have yet to expire. */
  Holder holderOf(HttpServerRequest request) {
    Cookie cookie = request.getCookie(cookieName(request));
    String[] proof = request.getHeader(PROOF_HEADER).split("\\.", -1);
    if (cookie != null && proof.length == 2) {
      for (Access access : Access.values()) {
        if (isSigned(access, cookie.getValue(), proof[0], proof[1])) {
          JsonObject claims =
              new JsonObject(new String(Base64.getUrlDecoder().decode(proof[0]), UTF_8));
          if (clock.get().isBefore(claims.getInstant("expires_at"))) {
            return new Holder(access, claims.getString("name"));
          }
        }
      }
    }
    throw new ApiException(401, "unauthorized", "the session has ended; sign in again");
  }

  private void signIn(RoutingContext context) {
    if (isOffered(context.request())) {
      throw new ApiException(403, "forbidden", "a session cannot renew itself; send the token");
    }
    Calls.answer(
        context, Calls.optionalBody(context).map(body -> open(context, Field.rootOf(body))));
  }

  private JsonObject open(RoutingContext context, Field body) {
    String name = body.withOnly("name").get("name").text().orElse(null);
    body.finish();
    Access access = Caller.of(context).access();
    JsonObject claims =
        JsonObject.of(
            "name", Caller.nameOf(access, name),
            "expires_at", clock.get().plus(LIFETIME).toString());
    byte[] bytes = new byte[NONCE_BYTES];
    random.nextBytes(bytes);
    String nonce = BASE64.encodeToString(bytes);
    String encoded = BASE64.encodeToString(claims.encode().getBytes(UTF_8));
    context.response().addCookie(cookie(context.request(), nonce).setMaxAge(LIFETIME.toSeconds()));
    return claims
        .put("access", Field.word(access))
        .put("proof", encoded + "." + signature(access, nonce, encoded).orElseThrow());
  }

  private static void signOut(RoutingContext context) {
    context.response().addCookie(cookie(context.request(), "").setMaxAge(0));
    JsonAnswers.send(context.request(), 200, JsonObject.of("status", "signed out"));
  }

  private boolean isSigned(Access access, String nonce, String claims, String offered) {
    return signature(access, nonce, claims)
        .filter(right -> MessageDigest.isEqual(right.getBytes(UTF_8), offered.getBytes(UTF_8)))
        .isPresent();
  }

  private Optional<String> signature(Access access, String nonce, String claims) {
    return gate.sign(access, "session " + nonce + "." + claims).map(BASE64::encodeToString);
  }

  /** With no path given, the browser takes the API's, under whatever prefix a proxy has added. */
  private static Cookie cookie(HttpServerRequest request, String value) {
    String origin = Objects.requireNonNullElse(request.getHeader(HttpHeaders.ORIGIN), "");
    return Cookie.cookie(cookieName(request), value)
        .setHttpOnly(true)
        .setSameSite(CookieSameSite.STRICT)
        .setSecure(request.isSSL() || origin.startsWith("https:"));
  }

  /** Cookies ignore ports, so two nodes on one host would otherwise sign each other out. */
  private static String cookieName(HttpServerRequest request) {
    HostAndPort authority = request.authority();
    return "headgate_session"
        + (authority == null || authority.port() < 0 ? "" : "_" + authority.port());
  }
}
