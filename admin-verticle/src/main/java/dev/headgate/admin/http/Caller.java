package dev.headgate.admin.http;

import dev.headgate.cluster.net.AdminTokens.Access;
import dev.headgate.engine.document.Field;
import io.vertx.ext.web.RoutingContext;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Who made a request.
 *
 * @param name what the caller says of itself in {@code Headgate-Author} or at sign-in, or else the
 *     kind of token
 */
public record Caller(Access access, String name, String address) {
  private static final String KEY = Caller.class.getName();
  private static final int MAX_NAME_CHARS = 100;

  public static Caller of(RoutingContext context) {
    return Objects.requireNonNull(context.get(KEY), "the request has not been authenticated");
  }

  static String nameOf(Access access, @Nullable String given) {
    String name = given == null || given.isBlank() ? Field.word(access) : given.strip();
    return name.substring(0, Math.min(name.length(), MAX_NAME_CHARS));
  }

  static void remember(RoutingContext context, Access access, @Nullable String name) {
    context.put(
        KEY,
        new Caller(access, nameOf(access, name), context.request().remoteAddress().hostAddress()));
  }
}
