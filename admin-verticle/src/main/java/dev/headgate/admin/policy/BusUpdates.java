package dev.headgate.admin.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.store.Transaction;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.Message;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves {@code headgate.rules.update}, through the same validation and history as the API. */
final class BusUpdates {
  private static final Logger log = LoggerFactory.getLogger(BusUpdates.class);
  private static final Editor EDITOR = Editor.internal("bus");
  private static final int MAX_BYTES = 5 << 20;
  private static final int MAX_ID_CHARS = 200;

  private record Update(
      Optional<String> requestId,
      String note,
      JsonNode policy,
      List<ObjectNode> upserts,
      List<String> deletes) {}

  private final Node node;
  private final Deployer deployer;

  BusUpdates(Node node, Deployer deployer) {
    this.node = node;
    this.deployer = deployer;
  }

  Future<Void> start() {
    return node.vertx().eventBus().consumer(Addresses.RULES_UPDATE, this::receive).completion();
  }

  private void receive(Message<Object> message) {
    node.vertx()
        .executeBlocking(() -> parse(message.body()), true)
        .compose(
            update ->
                isForAnother(message, update)
                    ? Future.succeededFuture(new JsonObject())
                    : apply(update))
        .onSuccess(message::reply)
        .onFailure(
            failure -> {
              log.warn(
                  "An update on {} was refused: {}", Addresses.RULES_UPDATE, failure.getMessage());
              message.fail(
                  failure instanceof ApiException refusal ? refusal.status() : 400,
                  failure.getMessage());
            });
  }

  /**
   * Every admin hears what is published. With no id to tell that it is done, the oldest does it.
   */
  private boolean isForAnother(Message<Object> message, Update update) {
    return !message.isSend()
        && update.requestId().isEmpty()
        && node.cluster().membersWith(RoleName.ADMIN).indexOf(node.cluster().self()) > 0;
  }

  private Future<JsonObject> apply(Update update) {
    AtomicLong revision = new AtomicLong();
    return deployer
        .run(
            EDITOR,
            transaction -> {
              Optional<Long> earlier = update.requestId().flatMap(transaction::answerTo);
              if (earlier.isEmpty()) {
                deployer.amend(
                    transaction,
                    EDITOR,
                    update.note(),
                    policy -> edit(policy, update, transaction));
                update.requestId().ifPresent(transaction::answered);
              }
              revision.set(earlier.orElse(transaction.deployed().number()));
            })
        .map(
            deployment ->
                JsonObject.of(
                    "revision",
                    revision.get(),
                    "status",
                    deployment.status(),
                    "problems",
                    new JsonArray(deployment.shortfalls())));
  }

  private static void edit(ObjectNode policy, Update update, Transaction transaction) {
    if (update.policy().isObject()) {
      policy.removeAll().setAll((ObjectNode) Stamps.apply(update.policy(), transaction));
      Emergencies.carryOver(transaction.deployed().policy(), policy, transaction.now());
    }
    for (String reference : update.deletes()) {
      RuleList.editable(policy).remove(RuleList.indexOf(policy, reference));
    }
    update.upserts().forEach(rule -> RuleList.upsert(policy, rule));
  }

  private static Update parse(@Nullable Object body) {
    byte[] bytes =
        body instanceof byte[] raw
            ? raw
            : body instanceof Buffer buffer
                ? buffer.getBytes()
                : String.valueOf(body).getBytes(UTF_8);
    if (bytes.length > MAX_BYTES) {
      throw new ApiException(
          413, "too large", "an update may have at most " + (MAX_BYTES >> 20) + " MB");
    }
    Field root = Field.rootOf(Document.of(Document.parse("", bytes).root()));
    root.withOnly("request_id", "note", "upsert", "delete", "policy");
    Field policy = root.get("policy");
    if (policy.isPresent()) {
      policy.members();
      root.get("upsert").forbid("cannot be given together with policy");
      root.get("delete").forbid("cannot be given together with policy");
    } else if (!root.get("upsert").isPresent() && !root.get("delete").isPresent()) {
      root.report("an update needs upsert, delete or policy");
    }
    Optional<String> requestId = root.get("request_id").text();
    if (requestId.filter(id -> id.length() > MAX_ID_CHARS).isPresent()) {
      root.get("request_id").report("may have at most " + MAX_ID_CHARS + " characters");
    }
    Update update =
        new Update(
            requestId,
            Notes.read(root.get("note")),
            policy.node(),
            root.get("upsert").each(BusUpdates::rule),
            root.get("delete").each(Field::text));
    root.finish();
    return update;
  }

  private static Optional<ObjectNode> rule(Field item) {
    if (item.node() instanceof ObjectNode rule) {
      return Optional.of(rule);
    }
    item.report("must be a rule");
    return Optional.empty();
  }
}
