package dev.headgate.admin.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.store.Entry;
import dev.headgate.admin.store.Transaction;
import dev.headgate.admin.store.ZonesFile;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.FileWatch;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.hash.Digests;
import dev.headgate.formats.ImportContext;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The policy that the node's settings give: {@code --policy}, {@code --limit}, or an old store.
 * Each is deployed when it differs from what it was the last time, so a restart undoes no later
 * deploy.
 */
final class PolicySources implements FileWatch.Listener {
  private static final Logger log = LoggerFactory.getLogger(PolicySources.class);
  private static final String SOURCE = "policy";
  private static final String STAND_IN_NOTE = "empty, so nothing is limited";
  private static final int MAX_SKIPPED_RETRIES = 15;
  private static final String PAW_RATE = "PAW_RATE_LIMIT_DEFAULT_RPS";

  private final Node node;
  private final Deployer deployer;
  private final Context context;
  private final @Nullable Path file;
  private final boolean readOnly;
  private byte @Nullable [] refused;
  private int retriesSkipped;
  private int retriesToSkip;
  private byte @Nullable [] latest;
  private WatchedIncludes includes = new WatchedIncludes();

  PolicySources(Node node, Deployer deployer) {
    this.node = node;
    this.deployer = deployer;
    this.context = node.vertx().getOrCreateContext();
    this.file = node.settings().get(Settings.POLICY).orElse(null);
    this.readOnly = node.settings().get(Settings.READ_ONLY);
  }

  /** Leaves the store with a revision, or fails. */
  Future<?> start(List<Entry> history) {
    Optional<JsonNode> limit = node.settings().get(Settings.LIMIT);

    Future<Boolean> hasPolicy = history.isEmpty() ? migrate() : Future.succeededFuture(true);
    if (file != null) {
      // Even a start that failed leaves the stand-in, and going on with it would limit nothing.
      boolean onlyStandIn = history.size() == 1 && history.get(0).note().equals(STAND_IN_NOTE);
      return hasPolicy.compose(has -> startWithFile(file, has && !onlyStandIn));
    }
    if (limit.isPresent()) {
      byte[] policy = limit.get().toString().getBytes(UTF_8);
      return hasPolicy.compose(has -> deploy("", policy, "settings", "from --limit"));
    }
    if (node.settings().foreignVariables().containsKey(PAW_RATE)) {
      // The variables override one of PAW's files, so they get one that says nothing.
      byte[] blank = "default_rps: 0".getBytes(UTF_8);
      return hasPolicy
          .compose(has -> deploy(PAW_RATE, blank, "settings", "from " + PAW_RATE))
          .recover(
              failure ->
                  Future.failedFuture(
                      new StartupException(String.valueOf(failure.getMessage()), failure)));
    }
    return hasPolicy.compose(has -> has ? Future.succeededFuture() : deployEmpty());
  }

  @Override
  public void changed(List<byte[]> contents) {
    context.runOnContext(
        now -> deployFile(contents.get(0)).onFailure(failure -> unreadable(describe(failure))));
  }

  @Override
  public void unreadable(String problem) {
    log.error(
        "The policy file cannot be used, so the last good policy stays in force: {}", problem);
  }

  /** A version may have failed for want of a list or a cluster that is there now. */
  Future<?> retry() {
    byte[] content = refused;
    if (content == null || retriesSkipped++ < retriesToSkip) {
      return Future.succeededFuture();
    }
    int skip = Math.min(2 * retriesToSkip + 1, MAX_SKIPPED_RETRIES);
    Future<?> attempt = deployFile(content).otherwiseEmpty();
    retriesToSkip = skip;
    return attempt;
  }

  /** Reads the file again if one that it includes has changed. */
  Future<?> followIncludes() {
    byte[] content = latest;
    if (content == null || includes.isEmpty()) {
      return Future.succeededFuture();
    }
    return node.vertx()
        .executeBlocking(includes::haveChanged, false)
        .onSuccess(
            changed -> {
              if (changed && Arrays.equals(latest, content)) {
                deployFile(content).onFailure(failure -> unreadable(describe(failure)));
              }
            });
  }

  /** A bad file stops the start only of a node that has no policy to go on with. */
  private Future<?> startWithFile(Path path, boolean hasPolicy) {
    return node.vertx()
        .executeBlocking(() -> UserFiles.read(path), false)
        .andThen(read -> watch(path, read.succeeded() ? List.of(read.result()) : List.of()))
        .compose(this::deployFile)
        .recover(
            failure -> {
              if (!hasPolicy) {
                return Future.failedFuture(new StartupException(describe(failure), failure));
              }
              unreadable(describe(failure));
              return Future.succeededFuture();
            });
  }

  private void watch(Path path, List<byte[]> contents) {
    new FileWatch(List.of(path), contents, this).start(node.vertx());
  }

  private Future<Deployment> deployFile(byte[] content) {
    refused = null;
    latest = content;
    retriesSkipped = 0;
    retriesToSkip = 0;
    return deploy(String.valueOf(file), content, "file", "from " + file)
        .onFailure(failure -> refused = Arrays.equals(latest, content) ? content : refused);
  }

  private Future<Deployment> deploy(String source, byte[] content, String author, String note) {
    Editor editor = Editor.internal(author);
    includes = new WatchedIncludes();
    ImportContext importContext =
        new ImportContext(
            includes, node.settings().foreignVariables(), node.policies().localFiles());
    return node.vertx()
        .executeBlocking(() -> PolicyText.read(source, content, importContext), true)
        .compose(
            document ->
                deployer
                    .run(
                        editor,
                        transaction -> {
                          if (transaction.sourceChanged(SOURCE, digest(content, document))
                              || readOnly) {
                            commit(transaction, document, editor, note);
                          }
                        })
                    .recover(failure -> Future.failedFuture(Problems.located(failure, document))))
        .onSuccess(
            deployment -> {
              // A restart, or a mended file, may well change nothing.
              if (!deployment.isNew()) {
                Deployer.logInForce(deployment.revision());
              }
            });
  }

  /** Included files and the environment can change the policy while the file stays as it is. */
  private static String digest(byte[] content, Document document) {
    return Digests.sha256Hex((Digests.sha256Hex(content) + document.root()).getBytes(UTF_8));
  }

  private void commit(Transaction transaction, Document document, Editor editor, String note) {
    transaction.allowUnsaved();
    JsonNode policy = Stamps.apply(document.root(), transaction);
    if (!readOnly && policy instanceof ObjectNode sections) {
      Emergencies.carryOver(transaction.deployed().policy(), sections, transaction.now());
    }
    deployer.commitAside(transaction, policy, Map.of(), editor, note);
    if (readOnly) {
      transaction.setDraft(policy);
    }
    document.warnings().forEach(warning -> log.warn("{}", warning));
  }

  private Future<Boolean> migrate() {
    return node.vertx()
        .executeBlocking(() -> ZonesFile.backUp(node.dataDirectory()), false)
        .compose(found -> found.map(this::migrate).orElse(Future.succeededFuture(false)));
  }

  private Future<Boolean> migrate(ZonesFile zones) {
    Editor editor = Editor.internal("migration");
    String source = zones.path().toString();
    return deployer
        .run(
            editor,
            transaction ->
                commit(
                    transaction, PolicyText.read(source, zones.bytes()), editor, "from " + source))
        .map(true)
        .recover(
            failure ->
                Future.failedFuture(
                    new StartupException(
                        "cannot migrate " + source + ": " + failure.getMessage(), failure)));
  }

  private Future<Deployment> deployEmpty() {
    Editor editor = Editor.internal("settings");
    return deployer.run(
        editor,
        transaction -> {
          if (transaction.deployed().number() == 0) {
            transaction.allowUnsaved();
            deployer.commitAside(transaction, transaction.draft(), Map.of(), editor, STAND_IN_NOTE);
          }
        });
  }

  private String describe(Throwable failure) {
    return failure instanceof ApiException
        ? file + ": " + failure.getMessage()
        : String.valueOf(failure.getMessage());
  }
}
