package dev.headgate.cluster.policy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.internal.sync.RevisionStamp;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SplitHoldTest {
  private static final long LIMIT = SplitHold.LIMIT.toNanos();

  private final Revision base = revision(1, "base", 5, Map.of());
  private final Revision larger = after(base, "larger", 3);
  private final Revision smaller = after(after(base, "smaller", 2), "smaller again", 2);
  private final Optional<RevisionStamp> rival = Optional.of(smaller.stamp());
  private final SplitHold hold = new SplitHold();

  @Test
  void onlyARevisionThatTheSmallerSideMissedOutranksIt() throws IOException {
    RevisionStamp sent = RevisionStamp.fromJson(new JsonObject(smaller.stamp().toJson().encode()));

    assertThat(Revision.fromJson(larger.toJson()).stamp().outranks(sent)).isTrue();
    assertThat(after(base, "base", 3).stamp().outranks(sent)).as("a rollback").isTrue();
    assertThat(base.stamp().outranks(sent)).isFalse();
    assertThat(larger.stamp().outranks(RevisionStamp.fromJson(sent.toBriefJson())))
        .as("0.1.0")
        .isFalse();
  }

  @Test
  void whenTheTimeIsUpEveryNodeReissuesTheSameRevision() {
    assertThat(hold.after(larger, rival, 0)).isEmpty();
    assertThat(hold.after(larger, rival, LIMIT - 1)).isEmpty();
    Revision reissued = hold.after(larger, rival, LIMIT).orElseThrow();

    assertThat(reissued.content()).isEqualTo(larger.content());
    assertThat(reissued.supersedes(smaller)).isTrue();
    SplitHold another = new SplitHold();
    another.after(larger, rival, 7);
    assertThat(another.after(larger, rival, 2 * LIMIT)).contains(reissued);
    assertThat(after(larger, "deployed meanwhile", 5).stamp().outranks(reissued.stamp())).isTrue();
  }

  @Test
  void theTimeStartsAgainAfterARoundWithoutARival() {
    hold.after(larger, rival, 0);
    hold.after(larger, Optional.empty(), 1);
    assertThat(hold.after(larger, rival, LIMIT)).isEmpty();
  }

  private static Revision after(Revision parent, String name, int nodes) {
    return revision(parent.number() + 1, name, nodes, parent.stamp().history());
  }

  private static Revision revision(long number, String name, int nodes, Map<Long, String> earlier) {
    PolicyContent content =
        PolicyContent.of(JsonNodeFactory.instance.objectNode().put("name", name), Map.of());
    return new Revision(
        number, Instant.EPOCH, "", "", content, new Revision.Options(nodes, earlier));
  }
}
