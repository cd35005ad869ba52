package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.policy.ActivePolicy;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.Revision;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This admin's copy of the store, in memory and on disk, kept in step with the cluster's.
 *
 * <p>The cluster holds one state, which changes only by compare-and-set, so connected admins never
 * give a number twice. A change goes to disk first (the content, then the staged state), then to
 * the cluster, and is confirmed on disk before anybody is told. The cluster's state is only memory:
 * when it is missing, old or from the other side of a split, admins restore it from their own. One
 * thread at a time may call a replica, and every method blocks.
 */
final class Replica {
  private static final Logger log = LoggerFactory.getLogger(Replica.class);
  private static final int ATTEMPTS = 50;

  private final Node node;
  private final StateFile file;
  private final Contents contents;
  private final Peers peers;
  private final Archive archive;
  private final Consumer<Revision> afterSplit;
  private volatile Snapshot snapshot = Snapshot.EMPTY;
  private byte @Nullable [] shared;

  Replica(
      Node node, Contents contents, Peers peers, Archive archive, Consumer<Revision> afterSplit) {
    this.node = node;
    this.file = new StateFile(node.dataDirectory(), contents);
    this.contents = contents;
    this.peers = peers;
    this.archive = archive;
    this.afterSplit = afterSplit;
  }

  void load() {
    file.read().ifPresent(state -> snapshot = new Snapshot(state, storedHead(state)));
  }

  /** What was last known. Any thread may ask. */
  Snapshot snapshot() {
    return snapshot;
  }

  Snapshot refresh() {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      if (tryRefresh()) {
        if (file.isBehind()) {
          file.catchUp(snapshot.state().toJson(), snapshot.deployed().content());
        }
        return snapshot;
      }
    }
    throw contended();
  }

  PolicyStore.Change change(Consumer<Transaction> work) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Snapshot before = refresh();
      Transaction transaction = new Transaction(before, node.now());
      work.accept(transaction);
      Snapshot next = transaction.result();
      if (next == null || commit(stamped(next), transaction.mustBeSaved())) {
        return new PolicyStore.Change(before, snapshot);
      }
    }
    throw contended();
  }

  private Snapshot stamped(Snapshot next) {
    if (next.deployed().number() == snapshot.deployed().number()) {
      return next;
    }
    StoreState state = next.state().withNodes(peers.countOnTheSideOf(next.state().stamp()));
    return new Snapshot(state, state.deployed(next.deployed().content()));
  }

  private boolean tryRefresh() {
    // In this order, a revision that another admin is sending out is already in the state.
    Revision enforced = node.policies().current().map(ActivePolicy::revision).orElse(null);
    byte[] bytes = peers.state();
    if (bytes != null && Arrays.equals(bytes, shared) && !isAhead(enforced, snapshot.state())) {
      return true;
    }
    StoreState theirs = bytes == null ? Snapshot.EMPTY.state() : decode(bytes);
    SplitBrainMerge united = unite(snapshot.state(), theirs);
    int renumbered = united.renumbered();
    if (enforced != null && isAhead(enforced, united.state())) {
      united =
          unite(
              united.state(),
              StoreState.heardOf(Entry.of(enforced)).withNodes(enforced.options().nodes()));
      renumbered += united.renumbered();
    }
    StoreState state = united.state();
    if (state.history().isEmpty()) {
      shared = null;
      return true;
    }
    Snapshot next = new Snapshot(state, state.deployed(contentOf(state.head())));
    if (!state.equals(theirs)) {
      peers.offer(next.deployed().content());
      byte[] json = state.toJson();
      if (!peers.replaceState(bytes, json)) {
        return false;
      }
      bytes = json;
    }
    byte[] agreed = Objects.requireNonNull(bytes);
    if (!state.equals(snapshot.state())) {
      file.catchUp(agreed, next.deployed().content());
    }
    adopt(next, agreed);
    if (renumbered > 0) {
      log.warn(
          "Revisions from both sides of a split are now in one history; {} of the side that lost got new numbers, and revision {} is in force",
          renumbered,
          state.head().number());
      afterSplit.accept(next.deployed());
    }
    return true;
  }

  private SplitBrainMerge unite(StoreState own, StoreState other) {
    if (own.history().isEmpty() || other.history().isEmpty()) {
      return new SplitBrainMerge(own.history().isEmpty() ? other : own, null, 0);
    }
    SplitBrainMerge united =
        SplitBrainMerge.of(own, other, node.now().truncatedTo(ChronoUnit.MILLIS));
    JsonNode lost = united.lostDraft();
    if (lost != null) {
      file.setAside(lost);
    }
    return united;
  }

  private boolean commit(Snapshot next, boolean mustBeSaved) {
    PolicyContent content = next.deployed().content();
    boolean deploys = next.deployed().number() != snapshot.deployed().number();
    byte[] json = next.state().toJson();
    boolean staged = false;
    try {
      if (deploys || !contents.has(content.hash())) {
        contents.write(content);
      }
      file.stage(json);
      staged = true;
    } catch (IOException e) {
      if (mustBeSaved) {
        discard(content);
        throw StoreFailure.notSaved(e);
      }
    }
    if (deploys) {
      peers.offer(content);
    }
    if (!peers.replaceState(shared, json)) {
      discard(content);
      return false;
    }
    try {
      if (staged) {
        file.confirm();
      } else {
        file.catchUp(json, content);
      }
    } catch (IOException e) {
      takeBack(json, e);
    }
    adopt(next, json);
    if (deploys) {
      peers.withdrawAllBut(content.hash());
    }
    return true;
  }

  /** Other admins may have seen the change and stored it, but a lone node can still undo it. */
  private void takeBack(byte[] json, IOException cause) {
    if (!node.cluster().isClustered() && shared != null && peers.replaceState(json, shared)) {
      throw StoreFailure.notSaved(cause);
    }
    // Not 507, which says that nothing was changed.
    throw StoreFailure.unavailable(
        "the cluster has the change, but this node cannot store it: " + UserFiles.reason(cause));
  }

  private void discard(PolicyContent content) {
    if (!snapshot.state().contentHashes().contains(content.hash())) {
      contents.delete(content.hash());
    }
  }

  private void adopt(Snapshot next, byte[] json) {
    Set<String> dropped = new HashSet<>(snapshot.state().contentHashes());
    dropped.removeAll(next.state().contentHashes());
    snapshot = next;
    shared = json;
    if (!file.isBehind()) {
      dropped.forEach(contents::delete);
    }
  }

  private Revision storedHead(StoreState state) {
    Entry head = state.head();
    return state.deployed(
        archive
            .find(head.contentHash())
            .orElseThrow(
                () ->
                    StateFile.unusable(
                        contents.path(head.contentHash()), new IOException("damaged or missing"))));
  }

  private PolicyContent contentOf(Entry entry) {
    PolicyContent known = snapshot.deployed().content();
    return snapshot.deployed().number() > 0 && known.hash().equals(entry.contentHash())
        ? known
        : archive
            .find(entry.contentHash())
            .orElseThrow(
                () ->
                    StoreFailure.unavailable(
                        "no node that has revision " + entry.number() + " answers"));
  }

  private static boolean isAhead(@Nullable Revision enforced, StoreState state) {
    return enforced != null
        && (state.history().isEmpty()
            || Revision.supersedes(
                enforced.number(),
                enforced.contentHash(),
                state.head().number(),
                state.head().contentHash()));
  }

  private static StoreState decode(byte[] bytes) {
    try {
      return StoreState.fromJson(bytes);
    } catch (IOException e) {
      throw StoreFailure.unavailable("the cluster's policy store is " + e.getMessage());
    }
  }

  private static ApiException contended() {
    return StoreFailure.unavailable("other admins keep changing the policy; try again");
  }
}
