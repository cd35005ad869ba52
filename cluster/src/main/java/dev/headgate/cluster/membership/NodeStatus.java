package dev.headgate.cluster.membership;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Locale;

/** Asks nodes how they are, for {@code /api/cluster}. */
public final class NodeStatus {
  private static final long ANSWER_MILLIS = 2_000;

  private NodeStatus() {}

  /** Makes a node answer. */
  public static Future<Void> serve(Node node) {
    return node.vertx()
        .eventBus()
        .consumer(node.cluster().self().address(Addresses.STATUS), asked -> asked.reply(own(node)))
        .completion();
  }

  /** One entry for each member, oldest first. One that does not answer is degraded. */
  public static Future<List<JsonObject>> ofAll(Node node) {
    List<Future<JsonObject>> answers =
        node.cluster().members().stream().map(member -> ask(node, member)).toList();
    return Future.all(answers).map(all -> answers.stream().map(Future::result).toList());
  }

  private static Future<JsonObject> ask(Node node, Member member) {
    List<String> roles = member.roles().stream().map(RoleName::toString).sorted().toList();
    JsonObject known = JsonObject.of("name", member.name(), "roles", new JsonArray(roles));
    return node.vertx()
        .eventBus()
        .<JsonObject>request(
            member.address(Addresses.STATUS),
            null,
            new DeliveryOptions().setSendTimeout(ANSWER_MILLIS))
        .map(reply -> reply.body())
        .otherwise(JsonObject.of("revision", null, "degraded", true, "state", "unreachable"))
        .map(known::mergeIn);
  }

  private static JsonObject own(Node node) {
    return JsonObject.of(
        "revision",
        node.policies().current().map(active -> active.revision().number()).orElse(0L),
        "degraded",
        node.health().isDegraded(),
        "disk_error",
        node.diskFaults().describe().orElse(null),
        "state",
        node.readiness().state().name().toLowerCase(Locale.ROOT));
  }
}
