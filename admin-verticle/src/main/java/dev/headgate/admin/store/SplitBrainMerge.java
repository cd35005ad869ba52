package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one state of two that went their own ways, as the sides of a split do.
 *
 * <p>If both sides deployed, the one whose last deploy could reach more nodes wins. Otherwise, or
 * if the sizes are equal or one is unknown, the highest (revision, content hash) does. Nodes choose
 * the same without an admin. The loser's revisions get the numbers after the winner's. The highest
 * number is always the one in force, so the winner's policy then follows them once more.
 *
 * @param lostDraft the losing side's undeployed edits, if it had any of its own
 * @param renumbered how many revisions got a new number
 */
record SplitBrainMerge(StoreState state, @Nullable JsonNode lostDraft, int renumbered) {
  private static final String AUTHOR = "cluster";

  /** With nothing to choose between them, the shared state wins. */
  static SplitBrainMerge of(StoreState own, StoreState shared, Instant now) {
    if (shared.includes(own) || own.includes(shared)) {
      return new SplitBrainMerge(shared.includes(own) ? shared : own, null, 0);
    }
    boolean ownIsHigher =
        own.head().supersedes(shared.head())
            || (!shared.head().supersedes(own.head())
                && shared.onlyHeardOfHead()
                && !own.onlyHeardOfHead());
    StoreState higher = ownIsHigher ? own : shared;
    StoreState lower = ownIsHigher ? shared : own;
    return lower.stamp().outranks(higher.stamp())
        ? merge(lower, higher, now)
        : merge(higher, lower, now);
  }

  private static SplitBrainMerge merge(StoreState winner, StoreState loser, Instant now) {
    TreeMap<Long, Entry> history = new TreeMap<>();
    winner.history().forEach(entry -> history.put(entry.number(), entry));
    Set<String> known = winner.history().stream().map(Entry::identity).collect(Collectors.toSet());
    int renumbered = 0;
    for (Entry entry : loser.history()) {
      if (known.contains(entry.identity())) {
        continue;
      }
      if (entry.number() > winner.head().number()
          || history.putIfAbsent(entry.number(), entry) != null) {
        // The winner's policy may have been reissued while its own admins were away.
        boolean inForce = entry.contentHash().equals(winner.head().contentHash());
        String note =
            "%s (was revision %d on %s)"
                .formatted(
                    entry.note(),
                    entry.number(),
                    inForce ? "one side of a split" : "the side that lost a split");
        put(history, history.lastKey() + 1, entry, entry.createdAt(), entry.author(), note.strip());
        renumbered++;
      }
    }
    if (renumbered > 0 || loser.head().supersedes(winner.head())) {
      String note = "revision " + winner.head().number() + " won a split, and stays in force";
      long number = Math.max(history.lastKey(), loser.head().number()) + 1;
      put(history, number, winner.head(), now, AUTHOR, note);
    }
    Map<String, String> memos = new LinkedHashMap<>(loser.memos());
    memos.putAll(winner.memos());
    List<String> changes =
        Stream.concat(loser.changes().stream(), winner.changes().stream()).distinct().toList();
    // Edits to the very policy that stays in force are kept, unless the winner has its own.
    boolean sameBase = winner.head().contentHash().equals(loser.head().contentHash());
    JsonNode draft = winner.draft() == null && sameBase ? loser.draft() : winner.draft();
    return new SplitBrainMerge(
        StoreState.after(changes, List.copyOf(history.values()), draft, memos)
            .withNodes(winner.stamp().nodes()),
        Objects.equals(draft, loser.draft()) ? null : loser.draft(),
        renumbered);
  }

  private static void put(
      TreeMap<Long, Entry> history,
      long number,
      Entry source,
      Instant createdAt,
      String author,
      String note) {
    history.put(
        number, new Entry(number, createdAt, author, note, source.contentHash(), source.bytes()));
  }
}
