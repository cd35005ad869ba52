package dev.headgate.admin.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.store.Transaction;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.policy.CarriedFiles;
import dev.headgate.engine.hash.Digests;
import dev.headgate.engine.policy.NamedFiles;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deploys a list or key file that the deployed policy names when it changes on this machine. Used
 * from the admin verticle's event loop, one look at a time.
 */
final class NamedFileWatch {
  private static final Logger log = LoggerFactory.getLogger(NamedFileWatch.class);
  private static final Editor EDITOR = Editor.internal("file");

  /** A file's text, or why there is none. */
  private record Reading(ByteBuffer bytes, String hash, @Nullable String text, String problem) {}

  private final Node node;
  private final Deployer deployer;
  private final Map<String, Reading> lastSeen = new HashMap<>();
  private final Map<String, String> handled = new HashMap<>();

  NamedFileWatch(Node node, Deployer deployer) {
    this.node = node;
    this.deployer = deployer;
  }

  /** Notes that a revision was made from these files as they are on disk now. */
  static void noteRead(Transaction transaction, Map<String, String> reused) {
    transaction
        .deployed()
        .content()
        .files()
        .forEach(
            (name, text) -> {
              if (!reused.containsKey(name)) {
                transaction.sourceChanged("file " + name, hash(text));
              }
            });
  }

  Future<?> look(Set<String> names) {
    lastSeen.keySet().retainAll(names);
    handled.keySet().retainAll(names);
    Future<?> done = Future.succeededFuture();
    if (!node.policies().localFiles().equals(NamedFiles.NONE)) {
      for (String name : names) {
        Reading last = lastSeen.get(name);
        done =
            done.compose(earlier -> node.vertx().executeBlocking(() -> read(name, last), false))
                .compose(reading -> consider(name, reading));
      }
    }
    return done;
  }

  private Reading read(String name, @Nullable Reading last) {
    try {
      byte[] bytes = node.policies().localFiles().read(name);
      if (last != null && last.text() != null && last.bytes().equals(ByteBuffer.wrap(bytes))) {
        return last;
      }
      String text = CarriedFiles.textOf(name, bytes);
      return new Reading(ByteBuffer.wrap(bytes), hash(text), text, "");
    } catch (IllegalArgumentException e) {
      String problem = String.valueOf(e.getMessage());
      return new Reading(ByteBuffer.allocate(0), problem, null, problem);
    }
  }

  /** A file must be the same at two looks, so that one caught half written is not deployed. */
  private Future<?> consider(String name, Reading reading) {
    boolean steady = reading.equals(lastSeen.put(name, reading));
    if (!steady || reading.hash().equals(handled.put(name, reading.hash()))) {
      return Future.succeededFuture();
    }
    String text = reading.text();
    Future<?> deployed =
        text == null ? Future.failedFuture(reading.problem()) : deploy(name, text, reading.hash());
    return deployed.otherwise(
        failure -> {
          log.error(
              "{} cannot be used, so its last good version stays in force: {}",
              name,
              failure.getMessage());
          if (failure instanceof ApiException) {
            handled.remove(name); // The fault is the store's, and may pass.
          }
          return null;
        });
  }

  private Future<?> deploy(String name, String text, String hash) {
    return deployer.run(
        EDITOR,
        transaction -> {
          transaction.allowUnsaved();
          Map<String, String> files = new HashMap<>(transaction.deployed().content().files());
          if (files.replace(name, text) != null
              && transaction.sourceChanged("file " + name, hash)) {
            deployer.commitAside(
                transaction, transaction.deployed().policy(), files, EDITOR, "from " + name);
          }
        });
  }

  private static String hash(String text) {
    return Digests.sha256Hex(text.getBytes(UTF_8));
  }
}
