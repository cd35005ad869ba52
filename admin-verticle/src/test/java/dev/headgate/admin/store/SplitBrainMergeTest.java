package dev.headgate.admin.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SplitBrainMergeTest {
  private static final JsonNode DRAFT = JsonNodeFactory.instance.objectNode().put("version", 1);

  private final StoreState base = deploy(Snapshot.EMPTY.state(), "base");

  @Test
  void aStateThatIsMerelyOldGivesWayWithoutAFuss() {
    StoreState old = edit(base);
    StoreState current = deploy(deploy(old, "a"), "b");
    assertThat(List.of(unite(old, current), unite(current, old)))
        .containsOnly(new SplitBrainMerge(current, null, 0));
  }

  @Test
  void theLosersRevisionsAreRenumberedAndTheWinnerStaysInForce() {
    StoreState winner = deploy(deploy(base, "w1"), "w2");
    StoreState loser = edit(deploy(base, "l1"));
    for (SplitBrainMerge united : List.of(unite(winner, loser), unite(loser, winner))) {
      assertThat(united.state().history())
          .map(entry -> entry.number() + entry.contentHash())
          .containsExactly("1base", "2w1", "3w2", "4l1", "5w2");
      assertThat(united.lostDraft()).isEqualTo(DRAFT);
      assertThat(unite(loser, united.state()).state()).isSameAs(united.state());
    }
  }

  @Test
  void aSideThatHeardOfTheWinnerFirstStillLosesItsNumbers() {
    StoreState winner = deploy(deploy(base, "w1"), "w2");
    StoreState heard = StoreState.heardOf(winner.head());
    StoreState loser = unite(deploy(base, "l1"), heard).state();
    assertThat(unite(winner, loser).state().history())
        .map(Entry::contentHash)
        .containsExactly("base", "w1", "w2", "l1", "w2");
  }

  @Test
  void oneDeployOnTheLargerSideBeatsSeveralOnTheSmaller() {
    StoreState larger = deploy(base, "w").withNodes(2);
    StoreState smaller = deploy(deploy(base, "l1"), "l2").withNodes(1);
    for (SplitBrainMerge united : List.of(unite(larger, smaller), unite(smaller, larger))) {
      assertThat(united.state().history())
          .map(entry -> entry.number() + entry.contentHash())
          .containsExactly("1base", "2w", "3l1", "4l2", "5w");
      assertThat(united.state().history().get(3).note()).contains("was revision 3");
      assertThat(larger.stamp().outranks(united.state().stamp())).isFalse();
    }
  }

  @Test
  void aDeployOnTheSmallerSideAloneStays() {
    StoreState common = base.withNodes(3);
    assertThat(winner(edit(common).withNodes(3), deploy(common, "l").withNodes(1))).isEqualTo("l");
  }

  @Test
  void theHigherRevisionWinsIfTheSidesAreEqualOrOneIsOfUnknownSize() {
    StoreState lower = deploy(base, "z").withNodes(2);
    StoreState higher = deploy(deploy(base, "a"), "b");
    assertThat(winner(lower, higher.withNodes(2))).isEqualTo("b");
    assertThat(winner(lower, higher)).isEqualTo("b");
  }

  @Test
  void aSizeDoesNotPassToARevisionThatAnOlderReleaseMakes() {
    StoreState sized = base.withNodes(3);
    StoreState next =
        StoreState.after(sized.changes(), deploy(sized, "old").history(), null, sized.memos());
    assertThat(sized.stamp().nodes()).isEqualTo(3);
    assertThat(next.stamp().nodes()).isZero();
  }

  @Test
  void theLargestOfThreeSidesWinsInWhateverOrderTheyMeet() {
    StoreState large = deploy(base, "a").withNodes(3);
    StoreState middle = deploy(deploy(base, "m1"), "m2").withNodes(2);
    StoreState small = deploy(deploy(deploy(base, "s1"), "s2"), "s3").withNodes(1);
    assertThat(winner(unite(large, small).state(), middle)).isEqualTo("a");
    assertThat(winner(unite(middle, small).state(), large)).isEqualTo("a");
  }

  @Test
  void anAdminThatWasDownDoesNotUndoWhatFewerNodesDidSince() {
    StoreState later = deploy(deploy(base, "a"), "b");
    assertThat(winner(base.withNodes(8), StoreState.heardOf(later.head()).withNodes(7)))
        .isEqualTo("b");
  }

  @Test
  void theHistoryIsBounded() {
    StoreState state = base;
    for (int i = 0; i < StoreState.MAX_REVISIONS + 5; i++) {
      state = deploy(state, "r" + i);
    }
    assertThat(state.history()).hasSize(StoreState.MAX_REVISIONS);
    assertThat(unite(base, state).state().history()).isEqualTo(state.history());
  }

  private static SplitBrainMerge unite(StoreState own, StoreState shared) {
    return SplitBrainMerge.of(own, shared, Instant.EPOCH.plusSeconds(1));
  }

  private static String winner(StoreState one, StoreState other) {
    String hash = unite(one, other).state().head().contentHash();
    assertThat(unite(other, one).state().head().contentHash()).isEqualTo(hash);
    return hash;
  }

  private static StoreState edit(StoreState state) {
    return StoreState.after(state.changes(), state.history(), DRAFT, Map.of());
  }

  private static StoreState deploy(StoreState state, String content) {
    List<Entry> history = new ArrayList<>(state.history());
    history.add(
        new Entry(
            history.isEmpty() ? 1 : state.head().number() + 1, Instant.EPOCH, "", "", content, 1));
    return StoreState.after(state.changes(), history, null, Map.of());
  }
}
