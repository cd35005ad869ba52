package dev.headgate.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.headgate.admin.http.Calls;
import dev.headgate.admin.http.Routes;
import dev.headgate.admin.policy.Deployer;
import dev.headgate.admin.policy.Deployment;
import dev.headgate.admin.policy.Diff;
import dev.headgate.admin.policy.Drafts;
import dev.headgate.admin.policy.Editor;
import dev.headgate.admin.policy.Notes;
import dev.headgate.admin.policy.Policies;
import dev.headgate.admin.policy.PolicyText;
import dev.headgate.admin.store.Snapshot;
import dev.headgate.engine.document.Field;
import io.vertx.core.Future;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** The whole draft: read it, replace it, see what it would change, and deploy it. */
public final class PolicyRoutes implements Routes {
  private final Drafts drafts;
  private final Deployer deployer;

  public PolicyRoutes(Policies policies) {
    this.drafts = policies.drafts();
    this.deployer = policies.deployer();
  }

  @Override
  public void mount(Router router) {
    router.get("/api/policy").handler(this::get);
    router.put("/api/policy").handler(this::put);
    router
        .get("/api/policy/diff")
        .handler(
            context ->
                Tagged.answer(context, 200, drafts.read(), Snapshot::draft, PolicyRoutes::diff));
    router.post("/api/rate-rules/deploy").handler(this::deploy);
  }

  /** The optional body of a call that makes a revision. */
  static Future<String> note(RoutingContext context) {
    return Calls.optionalBody(context)
        .map(
            body -> {
              Field root = Field.rootOf(body).withOnly("note");
              String note = Notes.read(root.get("note"));
              root.finish();
              return note;
            });
  }

  private void get(RoutingContext context) {
    Field query = Calls.query(context).withOnly("deployed");
    boolean deployed = query.get("deployed").flag().orElse(false);
    query.finish();
    Tagged.whole(
        context,
        drafts.read().map(stored -> deployed ? stored.deployed().policy() : stored.draft()),
        policy -> policy);
  }

  private void put(RoutingContext context) {
    byte[] bytes = Calls.bytes(context);
    Future<JsonNode> edited =
        Calls.blocking(context, () -> PolicyText.readDraft(Calls.unicode(bytes)))
            .compose(document -> drafts.replace(Editor.of(context), document));
    Tagged.whole(context, edited, draft -> draft);
  }

  private static JsonNode diff(Snapshot stored) {
    ArrayNode changes = Diff.between(stored.deployed().policy(), stored.draft());
    return changes
        .objectNode()
        .put("revision", stored.deployed().number())
        .put("changed", !changes.isEmpty())
        .set("changes", changes);
  }

  private void deploy(RoutingContext context) {
    Calls.answer(
        context,
        note(context)
            .compose(note -> deployer.deployDraft(Editor.of(context), note))
            .map(Deployment::toJson));
  }
}
