package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.Revision;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One change to the store, all or nothing. It is run again if another admin got in first. */
public final class Transaction {
  private static final int MAX_MEMOS = 1_000;
  private static final String REQUEST = "request ";
  private static final String SOURCE = "source ";

  private final Snapshot before;
  private final Instant now;
  private final Map<String, String> memos;
  private Revision deployed;
  private JsonNode draft;
  private boolean mustBeSaved = true;

  Transaction(Snapshot before, Instant now) {
    this.before = before;
    this.now = now.truncatedTo(ChronoUnit.MILLIS);
    this.memos = new LinkedHashMap<>(before.state().memos());
    this.deployed = before.deployed();
    this.draft = before.draft();
  }

  public Instant now() {
    return now;
  }

  /** Revision 0, which is empty, if there has been none. */
  public Revision deployed() {
    return deployed;
  }

  /** Nobody may change this tree. */
  public JsonNode draft() {
    return draft;
  }

  public void setDraft(JsonNode next) {
    draft = next;
  }

  /** Makes the next revision, unless this content is deployed already. Call it once at most. */
  public void deploy(PolicyContent content, String author, String note) {
    if (deployed.number() == 0 || !content.hash().equals(deployed.contentHash())) {
      deployed = new Revision(before.deployed().number() + 1, now, author, note, content);
    }
  }

  /** The revision that a request on the bus came to, if it has been seen. */
  public Optional<Long> answerTo(String requestId) {
    return Optional.ofNullable(memos.get(REQUEST + requestId)).map(Long::valueOf);
  }

  public void answered(String requestId) {
    memos.put(REQUEST + requestId, Long.toString(deployed.number()));
    List<String> requests = memos.keySet().stream().filter(key -> key.startsWith(REQUEST)).toList();
    requests.subList(0, Math.max(0, requests.size() - MAX_MEMOS)).forEach(memos::remove);
  }

  /** Notes what a file holds now, and says whether it held something else when last deployed. */
  public boolean sourceChanged(String source, String hash) {
    return !hash.equals(memos.put(SOURCE + source, hash));
  }

  /**
   * Lets the change hold even if the disk cannot take it yet: for one that a restart would make
   * again, from a file or a flag.
   */
  public void allowUnsaved() {
    mustBeSaved = false;
  }

  boolean mustBeSaved() {
    return mustBeSaved;
  }

  /** Null if nothing has changed. */
  @Nullable Snapshot result() {
    boolean deploys = deployed.number() != before.deployed().number();
    if (!deploys && draft.equals(before.draft()) && memos.equals(before.state().memos())) {
      return null;
    }
    List<Entry> history = new ArrayList<>(before.history());
    if (deploys) {
      history.add(Entry.of(deployed));
    }
    JsonNode edits = draft.equals(deployed.policy()) ? null : draft;
    return new Snapshot(
        StoreState.after(before.state().changes(), history, edits, memos), deployed);
  }
}
