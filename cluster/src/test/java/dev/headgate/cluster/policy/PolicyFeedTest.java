package dev.headgate.cluster.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.NamedFiles;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
@Timeout(60)
class PolicyFeedTest {
  private final List<ActivePolicy> seen = new CopyOnWriteArrayList<>();
  private Vertx vertx;
  private PolicyFeed feed;

  @BeforeEach
  void start(Vertx vertx) {
    this.vertx = vertx;
    feed = new PolicyFeed(vertx, new KeyHasher(1, 2), NamedFiles.NONE);
    feed.start().await();
  }

  @Test
  void earlyAndLateFollowersShareOneCompilation() {
    Future<String> early = follow();
    feed.announce(revision(1, "{}")).await();
    early.await();
    follow().await();

    assertThat(seen).hasSize(2);
    assertThat(seen.get(0)).isSameAs(seen.get(1));
  }

  @Test
  void anAnnouncementSucceedsOnlyOnceEveryFollowerHasIt() {
    feed.announce(revision(1, "{}")).await();
    Future.all(follow(), follow(), follow()).await();

    for (long number = 2; number < 100; number++) {
      seen.clear();
      feed.announce(revision(number, "{}")).await();
      assertThat(numbersSeen()).containsExactly(number, number, number);
    }
  }

  @Test
  void racingAndRepeatedAnnouncementsNeverGoBack() {
    Future<String> follower = follow();
    Future.all(
            LongStream.range(0, 100)
                .mapToObj(i -> feed.announce(revision(i * 7 % 50, "{}")))
                .toList())
        .await();
    follower.await();
    feed.announce(revision(3, "{}")).await();

    assertThat(numbersSeen()).isSorted().doesNotHaveDuplicates().endsWith(49L);
  }

  @Test
  void aRevisionThatDoesNotCompileIsRefused() {
    feed.announce(revision(1, "{}")).await();

    assertThatThrownBy(() -> feed.announce(revision(2, "rulez: []")).await())
        .hasMessageContaining("rulez");
    assertThat(feed.current().orElseThrow().revision().number()).isEqualTo(1);
  }

  @Test
  void anUndeployedFollowerHoldsNothingUp() {
    feed.announce(revision(1, "{}")).await();
    vertx.undeploy(follow().await()).await();
    feed.announce(revision(2, "{}")).await();

    assertThat(numbersSeen()).containsExactly(1L);
  }

  @Test
  void theHashFollowsContentNotLayout() throws IOException {
    Revision revision = revision(1, "a: 1\nb: {c: [1, 2], d: 3}");

    assertThat(revision.contentHash())
        .isEqualTo(revision(2, "{\"b\": {\"d\": 3, \"c\": [1, 2]}, \"a\": 1}").contentHash())
        .isNotEqualTo(revision(1, "a: 1\nb: {c: [2, 1], d: 3}").contentHash());
    assertThat(Revision.fromJson(revision.toJson()).toJson()).isEqualTo(revision.toJson());
  }

  private Future<String> follow() {
    return vertx.deployVerticle(context -> feed.follow(seen::add));
  }

  private List<Long> numbersSeen() {
    return seen.stream().map(active -> active.revision().number()).toList();
  }

  private static Revision revision(long number, String policy) {
    return Revision.of(
        number, Instant.EPOCH, "test", "", Document.parse("test", policy.getBytes(UTF_8)).root());
  }
}
