package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.store.PolicyStore;
import dev.headgate.admin.store.PolicyStore.Change;
import dev.headgate.admin.store.Transaction;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.policy.Revision;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.document.Field;
import io.vertx.core.Future;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one way to a new revision, whoever asks: validate, run the policy's tests, store, and send it
 * to every node. A policy that is not valid fails with {@link InvalidDocumentException}.
 */
public final class Deployer {
  private static final Logger log = LoggerFactory.getLogger(Deployer.class);

  private final Node node;
  private final PolicyStore store;
  private final Hooks hooks;
  private final Webhook webhook;

  Deployer(Node node, PolicyStore store, Hooks hooks, Webhook webhook) {
    this.node = node;
    this.store = store;
    this.hooks = hooks;
    this.webhook = webhook;
  }

  static void requireWritable(Node node) {
    if (node.settings().get(Settings.READ_ONLY)) {
      throw new ApiException(
          403, "read-only", "this node runs with --read-only; edit its policy file");
    }
  }

  public Future<Deployment> deployDraft(Editor editor, String note) {
    return run(
        editor,
        transaction -> {
          requireWritable(node);
          editor.requireSeen(transaction.draft());
          JsonNode deployed = transaction.deployed().policy();
          if (Diff.between(deployed, transaction.draft()).isEmpty()) {
            transaction.setDraft(deployed);
          } else {
            commit(transaction, transaction.draft(), carried(transaction), editor, note);
          }
        });
  }

  /**
   * Deploys an edit of the deployed policy at once, and leaves the draft's own edits undeployed.
   */
  public Future<Deployment> amend(Editor editor, String note, Consumer<ObjectNode> edit) {
    return run(editor, transaction -> amend(transaction, editor, note, edit));
  }

  /** Makes an old revision's policy and files the next revision. */
  public Future<Deployment> rollBack(Editor editor, long number, String note) {
    return store
        .revision(number)
        .compose(
            old ->
                run(
                    editor,
                    transaction -> {
                      requireWritable(node);
                      editor.requireSeen(transaction.draft());
                      commitAside(transaction, old.policy(), old.content().files(), editor, note);
                    }));
  }

  void amend(Transaction transaction, Editor editor, String note, Consumer<ObjectNode> edit) {
    requireWritable(node);
    ObjectNode policy = transaction.deployed().policy().deepCopy();
    edit.accept(policy);
    commitAside(transaction, Stamps.apply(policy, transaction), carried(transaction), editor, note);
  }

  /** Commits a policy that did not come from the draft, and applies it to the draft too. */
  void commitAside(
      Transaction transaction,
      JsonNode policy,
      Map<String, String> files,
      Editor editor,
      String note) {
    transaction.setDraft(Rebase.of(transaction.draft(), transaction.deployed().policy(), policy));
    commit(transaction, policy, files, editor, note);
  }

  Future<Deployment> run(Editor editor, Consumer<Transaction> work) {
    List<Member> members = node.cluster().members();
    return store.change(work).compose(change -> spread(change, editor, members));
  }

  /** Sends out a revision that the store has made by itself. */
  void spread(Revision revision) {
    spread(revision, true, Editor.internal(revision.author()), List.of());
  }

  private Future<Deployment> spread(Change change, Editor editor, List<Member> members) {
    Revision revision = change.after().deployed();
    return revision.number() == 0
        ? Future.succeededFuture(new Deployment(revision, false, List.of(), List.of(), List.of()))
        : spread(revision, change.deployed(), editor, members);
  }

  private Future<Deployment> spread(
      Revision revision, boolean isNew, Editor editor, List<Member> members) {
    if (isNew) {
      node.audit()
          .record(
              "policy_deployed",
              editor.toAudit().put("revision", revision.number()).put("note", revision.note()));
    }
    return Rollout.of(node, revision, members)
        .compose(
            nodes ->
                hooks
                    .run()
                    .map(
                        done ->
                            new Deployment(revision, isNew, nodes, done.files(), done.problems())))
        .onSuccess(this::tell);
  }

  private void tell(Deployment deployment) {
    Revision revision = deployment.revision();

    if (deployment.isNew()) {
      logInForce(revision);
      JsonObject notice =
          JsonObject.of(
              "revision",
              revision.number(),
              "created_at",
              revision.createdAt().toString(),
              "note",
              revision.note(),
              "status",
              deployment.status());
      node.vertx().eventBus().publish(Addresses.RULES_DEPLOYED, notice);
      webhook.tell(deployment);
    }
    deployment
        .shortfalls()
        .forEach(shortfall -> log.warn("Revision {}: {}", revision.number(), shortfall));
  }

  static void logInForce(Revision revision) {
    String why = revision.note().isEmpty() ? "" : " (" + Field.quote(revision.note()) + ")";
    log.info("Policy revision {} is in force{}", revision.number(), why);
  }

  private void commit(
      Transaction transaction,
      JsonNode policy,
      Map<String, String> files,
      Editor editor,
      String note) {
    for (Member member : node.cluster().members()) {
      if (member.protocol() < Member.PROTOCOL) {
        throw new ApiException(
            409,
            "mixed versions",
            member.name()
                + " runs an older Headgate and could not read this revision; upgrade it first");
      }
    }
    transaction.deploy(
        Candidate.of(policy, files, node.policies().localFiles()).tested(), editor.name(), note);
    NamedFileWatch.noteRead(transaction, files);
  }

  private static Map<String, String> carried(Transaction transaction) {
    return transaction.deployed().content().files();
  }
}
