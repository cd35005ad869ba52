package dev.headgate.admin.http;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.net.JsonAnswers;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Problem;
import dev.headgate.engine.document.Text;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.Json;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.Callable;

/** Reads requests and writes answers, for the handlers of {@link Routes}. */
public final class Calls {
  private Calls() {}

  /** Answers 200 with the result as JSON, or with its failure in the shape of all errors. */
  public static void answer(RoutingContext context, Future<?> result) {
    answer(context, 200, result);
  }

  public static void answer(RoutingContext context, int status, Future<?> result) {
    result
        .compose(body -> blocking(context, () -> Json.encodeToBuffer(body)))
        .onSuccess(json -> JsonAnswers.sendEncoded(context.request(), status, json))
        .onFailure(context::fail);
  }

  /** Does work that is too long for an event loop. */
  public static <T> Future<T> blocking(RoutingContext context, Callable<T> work) {
    return context.vertx().executeBlocking(work, false);
  }

  public static byte[] bytes(RoutingContext context) {
    Buffer body = context.body().buffer();
    return body == null ? new byte[0] : body.getBytes();
  }

  /** The body, in JSON or YAML, parsed off the event loop and with a cap on nesting. */
  public static Future<Document> body(RoutingContext context) {
    byte[] bytes = bytes(context);
    if (bytes.length == 0) {
      return Future.failedFuture(ApiException.invalid("", "this call needs a body in JSON"));
    }
    return blocking(context, () -> Document.parse("", unicode(bytes)));
  }

  /** Refuses a legacy code page, since an edit's answer has no place for a warning. This blocks. */
  public static byte[] unicode(byte[] body) {
    List<Problem> guesses = Text.decode("", body).warnings();
    if (!guesses.isEmpty()) {
      throw new InvalidDocumentException(
          "", guesses.get(0).line(), "not UTF-8; convert it, and send it again");
    }
    return body;
  }

  /** The same, with {@code {}} for a body that was left out. */
  public static Future<Document> optionalBody(RoutingContext context) {
    return bytes(context).length == 0
        ? Future.succeededFuture(Document.of(JsonNodeFactory.instance.objectNode()))
        : body(context);
  }

  /** The query's parameters, to be read as a document's fields are. */
  public static Field query(RoutingContext context) {
    ObjectNode parameters = JsonNodeFactory.instance.objectNode();
    try {
      context
          .request()
          .params(true)
          .forEach(parameter -> parameters.put(parameter.getKey(), parameter.getValue()));
    } catch (IllegalArgumentException malformed) {
      throw ApiException.invalid("", "the query has a stray %; write that sign as %25");
    }
    return Field.rootOf(Document.of(parameters));
  }
}
