package dev.headgate.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.http.Calls;
import dev.headgate.admin.http.Routes;
import dev.headgate.admin.policy.Drafts;
import dev.headgate.admin.policy.Editor;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.formats.Finding;
import dev.headgate.formats.Format;
import dev.headgate.formats.Imported;
import dev.headgate.formats.Imports;
import dev.headgate.formats.Merging;
import dev.headgate.formats.Source;
import dev.headgate.formats.Translation;
import io.vertx.core.Future;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;

/** Another system's file into the draft. */
public final class ImportRoutes implements Routes {
  private final Drafts drafts;

  public ImportRoutes(Drafts drafts) {
    this.drafts = drafts;
  }

  @Override
  public void mount(Router router) {
    router.post("/api/policy/import").handler(this::post);
  }

  private void post(RoutingContext context) {
    Field query = Calls.query(context).withOnly("from", "partial", "replace", "dry_run");
    Format format = query.get("from").as(Format::named).orElse(null);
    boolean partial = query.get("partial").flag().orElse(false);
    boolean replace = query.get("replace").flag().orElse(false);
    boolean dryRun = query.get("dry_run").flag().orElse(false);
    query.finish();
    Source upload = new Source("", Calls.bytes(context));
    Editor editor = Editor.of(context);
    Calls.answer(
        context,
        drafts
            .read()
            .compose(
                stored ->
                    Calls.blocking(
                        context,
                        () ->
                            Imports.into(
                                replace ? Translation.object() : stored.draft(), upload, format)))
            .compose(
                imported -> {
                  if (dryRun) {
                    return Future.succeededFuture(answer("previewed", imported));
                  }
                  if (!partial && !imported.losses().isEmpty()) {
                    throw ApiException.invalid(
                        "some limits cannot be imported; add ?partial=true to do without them",
                        imported.losses().stream().map(Finding::problem).toList());
                  }
                  return store(imported.partial(), replace, editor)
                      .map(draft -> answer("imported", imported));
                }));
  }

  private Future<JsonNode> store(Document document, boolean replace, Editor editor) {
    if (replace || !document.root().isObject()) {
      return drafts.replace(editor, document);
    }
    return drafts.edit(editor, draft -> draft.setAll(Merging.policies(draft, document.root())));
  }

  private static ObjectNode answer(String status, Imported imported) {
    JsonNode policy = imported.partial().root();
    ObjectNode answer =
        Translation.object()
            .put("status", status)
            .put("format", imported.formats().iterator().next().toString())
            .put("imported", policy.path("rules").size());
    ArrayNode findings = answer.putArray("findings");
    for (Finding finding : imported.findings()) {
      findings
          .addObject()
          .put("kind", Field.word(finding.kind()))
          .put("line", finding.problem().line())
          .put("message", finding.problem().message());
    }
    return answer.set("policy", policy);
  }
}
