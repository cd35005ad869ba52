package dev.headgate.admin.policy;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.policy.Revision;
import dev.headgate.cluster.settings.Secret;
import io.vertx.core.Future;
import io.vertx.core.VertxException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.json.JsonObject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells whoever is on call of each new revision, overrides among them. Notices go out in order, and
 * never hold a deploy up. The URL is often a credential, so it is never logged.
 */
final class Webhook {
  private static final Logger log = LoggerFactory.getLogger(Webhook.class);
  private static final int MAX_WAITING = 100;
  private static final int ATTEMPTS = 3;
  private static final long RETRY_MILLIS = 1_000;
  private static final long TIMEOUT_MILLIS = 10_000;

  private final Node node;
  private final @Nullable RequestOptions target;
  private @Nullable HttpClient client;
  private Future<Void> latest = Future.succeededFuture();
  private int waiting;

  Webhook(Node node) {
    this.node = node;
    this.target = node.settings().secret(Secret.WEBHOOK_URL).map(Webhook::target).orElse(null);
  }

  void tell(Deployment deployment) {
    if (target == null) {
      return;
    }
    long number = deployment.revision().number();
    if (waiting >= MAX_WAITING) {
      log.warn("The webhook was not told of revision {}: too many notices are waiting", number);
      return;
    }
    waiting++;
    Buffer notice = notice(deployment).toBuffer();
    latest =
        latest
            .transform(earlier -> send(notice, 1))
            .andThen(done -> waiting--)
            .onFailure(
                failure ->
                    log.warn(
                        "The webhook was not told of revision {}: {}",
                        number,
                        failure.getMessage()));
  }

  private JsonObject notice(Deployment deployment) {
    Revision revision = deployment.revision();
    String text =
        "Headgate: %s deployed revision %d%s"
            .formatted(
                revision.author(),
                revision.number(),
                revision.note().isEmpty() ? "" : ": " + revision.note());
    return new JsonObject()
        // Chat services show this field, and would take these characters for links and mentions.
        .put("text", text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .put("revision", revision.number())
        .put("created_at", revision.createdAt().toString())
        .put("author", revision.author())
        .put("note", revision.note())
        .put("status", deployment.status())
        .put("node", node.cluster().self().name());
  }

  private Future<Void> send(Buffer notice, int attempt) {
    if (client == null) {
      client = node.vertx().createHttpClient();
    }
    return client
        .request(Objects.requireNonNull(target))
        .compose(
            request ->
                request.send(notice).compose(response -> response.end().map(response.statusCode())))
        .<Void>transform(
            answer -> {
              if (answer.succeeded() && answer.result() / 100 == 2) {
                return Future.succeededFuture();
              }
              // The text of a timeout holds the path.
              return Future.failedFuture(
                  answer.succeeded()
                      ? "it answered " + answer.result()
                      : answer.cause().getClass().getSimpleName());
            })
        .recover(
            failure ->
                attempt == ATTEMPTS
                    ? Future.failedFuture(failure)
                    : node.vertx()
                        .timer(RETRY_MILLIS * attempt)
                        .compose(due -> send(notice, attempt + 1)));
  }

  private static RequestOptions target(String url) {
    if (!url.matches("https?://[^\\s/?#@]+([/?][!-~]*)?")) {
      throw notAUrl();
    }
    try {
      return new RequestOptions()
          .setAbsoluteURI(url)
          .setMethod(HttpMethod.POST)
          .putHeader("Content-Type", "application/json")
          .setTimeout(TIMEOUT_MILLIS);
    } catch (VertxException | IllegalArgumentException malformed) {
      throw notAUrl();
    }
  }

  private static StartupException notAUrl() {
    return new StartupException(
        Secret.WEBHOOK_URL.variable() + " must be an http or https URL, with no user name in it");
  }
}
