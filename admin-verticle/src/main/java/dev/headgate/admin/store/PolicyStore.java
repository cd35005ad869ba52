package dev.headgate.admin.store;

import dev.headgate.admin.http.ApiException;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.policy.Revision;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The draft and the numbered revisions. Calls take their turn on one thread of the store's own, and
 * a change is on disk before its result is given. Call it from the admin verticle's event loop.
 */
public final class PolicyStore {
  private static final Logger log = LoggerFactory.getLogger(PolicyStore.class);
  private static final int MAX_WAITING = 256;
  private static final int READ_SECONDS = 2;

  /** What a transaction did. */
  public record Change(Snapshot before, Snapshot after) {
    public boolean deployed() {
      return before.deployed().number() != after.deployed().number();
    }
  }

  private final Node node;
  private final WorkerExecutor thread;
  private final Contents contents;
  private final Archive archive;
  private final Replica replica;
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile List<Object> archived = List.of();

  /**
   * The listener hears, on the store's thread, of a revision that this admin made to end a split.
   */
  public PolicyStore(Node node, Consumer<Revision> afterSplit) {
    Peers peers = new Peers(node);
    this.node = node;
    this.thread = node.vertx().createSharedWorkerExecutor("headgate-store", 1);
    this.contents = new Contents(node.dataDirectory());
    this.archive = new Archive(node.policies(), contents, peers);
    this.replica = new Replica(node, contents, peers, archive, afterSplit);
  }

  public Future<Snapshot> open() {
    return Peers.serve(node, contents)
        .compose(
            serving ->
                inTurn(
                    () -> {
                      replica.load();
                      return replica.refresh();
                    }));
  }

  /** The cluster's state, or a failure if it cannot be had. */
  public Future<Snapshot> refresh() {
    return inTurn(replica::refresh);
  }

  /** This admin's copy, without asking the cluster. */
  public Snapshot lastKnown() {
    return replica.snapshot();
  }

  /** The cluster's state, or else the last that this node knew. */
  public Future<Snapshot> read() {
    return refresh()
        .timeout(READ_SECONDS, TimeUnit.SECONDS)
        .otherwise(
            failure -> {
              log.debug("Answering from this node's copy of the store", failure);
              return replica.snapshot();
            });
  }

  /** The work may block, and may be run more than once. If it throws, nothing changes. */
  public Future<Change> change(Consumer<Transaction> work) {
    return inTurn(() -> replica.change(work));
  }

  public Future<Revision> revision(long number) {
    return read()
        .compose(snapshot -> node.vertx().executeBlocking(() -> find(snapshot, number), false));
  }

  /** Fetches the revisions that this admin lacks, when there may be any or a new source of them. */
  public Future<Void> completeHistory() {
    Snapshot snapshot = replica.snapshot();
    List<Object> situation = List.of(snapshot.history(), node.cluster().members());
    if (situation.equals(archived)) {
      return Future.succeededFuture();
    }
    return node.vertx()
        .executeBlocking(
            () -> {
              if (archive.complete(snapshot.state().contentHashes())) {
                archived = situation;
              }
              return null;
            },
            false);
  }

  private Revision find(Snapshot snapshot, long number) {
    if (number == snapshot.deployed().number()) {
      return snapshot.deployed();
    }
    String range =
        "the history has revisions %d to %d"
            .formatted(snapshot.history().get(0).number(), snapshot.deployed().number());
    Entry entry =
        snapshot.history().stream()
            .filter(each -> each.number() == number)
            .findFirst()
            .orElseThrow(() -> new ApiException(404, "revision not found", range));
    return entry.with(
        archive
            .find(entry.contentHash())
            .orElseThrow(
                () ->
                    StoreFailure.unavailable(
                        "no admin that answers has a sound copy of revision " + number)));
  }

  private <T> Future<T> inTurn(Callable<T> work) {
    if (waiting.incrementAndGet() > MAX_WAITING) {
      waiting.decrementAndGet();
      return Future.failedFuture(StoreFailure.unavailable("too many calls are waiting; try again"));
    }
    return thread.executeBlocking(work, false).andThen(done -> waiting.decrementAndGet());
  }
}
