package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.cluster.internal.sync.RevisionStamp;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.Revision;
import dev.headgate.cluster.policy.StoredJson;
import java.io.IOException;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All that the store knows but the revisions' contents. It is replaced as a whole, on disk and in
 * the cluster, so that every change is atomic.
 *
 * @param changes random ids of the latest changes, oldest first, which tell a state that is merely
 *     old from one that has gone its own way
 * @param history never empty, oldest first; the last is deployed
 * @param draft null while it is the same as the deployed policy
 * @param memos what must not be deployed twice, such as a file's content, least recent first
 */
record StoreState(
    List<String> changes,
    List<Entry> history,
    @Nullable JsonNode draft,
    Map<String, String> memos) {
  static final int MAX_REVISIONS = 1_000;
  private static final int MIN_REVISIONS = 10;
  private static final long MAX_HISTORY_BYTES = 512L << 20;
  private static final int MAX_CHANGES = 128;
  private static final String HEARD = "heard";

  /** A memo, because an admin of 0.1.0 passes those on and would drop a new field. */
  private static final String NODES = "nodes";

  /** The state that follows these changes, with the oldest of everything dropped. */
  static StoreState after(
      List<String> earlier,
      List<Entry> history,
      @Nullable JsonNode draft,
      Map<String, String> memos) {
    List<String> changes =
        new ArrayList<>(earlier.subList(Math.max(0, earlier.size() - MAX_CHANGES), earlier.size()));
    changes.add(UUID.randomUUID().toString());
    return new StoreState(List.copyOf(changes), newest(history), draft, memos);
  }

  /** All that is known of a side when a node brings its revision, and no admin its history. */
  static StoreState heardOf(Entry revision) {
    return after(List.of(), List.of(revision), null, Map.of(HEARD, revision.identity()));
  }

  static StoreState fromJson(byte[] bytes) throws IOException {
    JsonNode json = StoredJson.read(bytes);
    try {
      List<String> changes = json.required("changes").valueStream().map(JsonNode::asText).toList();
      List<Entry> history = json.required("history").valueStream().map(Entry::fromJson).toList();
      JsonNode draft = json.required("draft");
      Map<String, String> memos = new LinkedHashMap<>();
      json.required("memos").forEachEntry((key, value) -> memos.put(key, value.asText()));
      if (changes.isEmpty() || history.isEmpty() || !(draft.isNull() || draft.isObject())) {
        throw StoredJson.damaged(null);
      }
      return new StoreState(changes, history, draft.isNull() ? null : draft, memos);
    } catch (IllegalArgumentException | DateTimeParseException e) {
      throw StoredJson.damaged(e);
    }
  }

  byte[] toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.set("draft", draft);
    json.putArray("history").addAll(history.stream().map(Entry::toJson).toList());
    memos.forEach(json.putObject("memos")::put);
    changes.forEach(json.putArray("changes")::add);
    return StoredJson.write(json);
  }

  Entry head() {
    return history.get(history.size() - 1);
  }

  /** Notes how many nodes could be reached when the deployed revision was made. */
  StoreState withNodes(int nodes) {
    Map<String, String> next = new LinkedHashMap<>(memos);
    next.put(NODES, head().identity() + " " + nodes);
    return new StoreState(changes, history, draft, next);
  }

  RevisionStamp stamp() {
    Entry head = head();
    String prefix = head.identity() + " ";
    String memo = memos.getOrDefault(NODES, "");
    String nodes = memo.startsWith(prefix) ? memo.substring(prefix.length()) : "";
    Map<Long, String> ancestors = new HashMap<>();
    for (Entry entry : history.subList(0, history.size() - 1)) {
      ancestors.put(entry.number(), RevisionStamp.shortHash(entry.contentHash()));
    }
    return new RevisionStamp(
        head.number(),
        head.contentHash(),
        nodes.matches("\\d{1,9}") ? Integer.parseInt(nodes) : 0,
        ancestors);
  }

  /** The deployed revision, as it is sent to the nodes. */
  Revision deployed(PolicyContent content) {
    Entry head = head();
    RevisionStamp stamp = stamp();
    return new Revision(
        head.number(),
        head.createdAt(),
        head.author(),
        head.note(),
        content,
        new Revision.Options(stamp.nodes(), stamp.ancestors()));
  }

  /** Whether this state has all that the other has. */
  boolean includes(StoreState other) {
    return changes.contains(other.changes.get(other.changes.size() - 1));
  }

  /** Whether the deployed revision came from another side, and not from this history. */
  boolean onlyHeardOfHead() {
    return head().identity().equals(memos.get(HEARD));
  }

  Set<String> contentHashes() {
    return history.stream().map(Entry::contentHash).collect(Collectors.toSet());
  }

  private static List<Entry> newest(List<Entry> history) {
    int kept = 0;
    long bytes = 0;
    while (kept < Math.min(history.size(), MAX_REVISIONS)) {
      bytes += history.get(history.size() - 1 - kept).bytes();
      if (bytes > MAX_HISTORY_BYTES && kept >= MIN_REVISIONS) {
        break;
      }
      kept++;
    }
    return List.copyOf(history.subList(history.size() - kept, history.size()));
  }
}
