package dev.headgate.rules.internal.transit;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TransitBudgetTest {
  private static final int MB = 1 << 20;

  private final TransitBudget budget = new TransitBudget(80L * MB);
  private final EmbeddedChannel loop = new EmbeddedChannel();
  private final List<String> evicted = new ArrayList<>();

  @Test
  void theLongestStalledGoUntilAnEighthIsFree() {
    Account oldButMoving = holding(loop, "moving", 20 * MB);
    holding(loop, "first", 10 * MB);
    holding(loop, "second", 10 * MB);
    holding(loop, "third", 40 * MB);
    oldButMoving.progressed();
    loop.runPendingTasks();
    assertThat(evicted).isEmpty();

    holding(loop, "last", MB);
    loop.runPendingTasks();

    assertThat(evicted).containsExactly("first", "second");
    assertThat(budget.usedBytes()).isEqualTo(61 * MB);
    assertThat(budget.evictions()).isEqualTo(2);
  }

  @Test
  void anEventLoopThatHoldsLittleLosesNothing() {
    EmbeddedChannel other = new EmbeddedChannel();
    holding(other, "large", 79 * MB);
    holding(loop, "small", 2 * MB);

    loop.runPendingTasks();
    other.runPendingTasks();

    assertThat(evicted).containsExactly("large");
  }

  @Test
  void aConnectionThatHoldsNextToNothingIsLeftAlone() {
    holding(loop, "waits for its upstream", 500);
    holding(loop, "large", 81 * MB);

    loop.runPendingTasks();

    assertThat(evicted).containsExactly("large");
  }

  @Test
  void whatAClosedAccountGivesBackLaterIsNotCountedTwice() {
    holding(loop, "other", MB);
    Account account = holding(loop, "closed", 2 * MB);

    account.close();
    account.remove(2 * MB);

    assertThat(budget.usedBytes()).isEqualTo(MB);
  }

  @Test
  void windowsShrinkAsTheBudgetFillsAndLastForThoseWhoRead() {
    Account newcomer = holding(loop, "newcomer", 0);
    Account reader = holding(loop, "reader", 0);
    reader.sent(8 * MB);
    assertThat(newcomer.windowBytes()).isEqualTo(128 * 1024);

    holding(loop, "some", 20 * MB);
    assertThat(newcomer.windowBytes()).isEqualTo(Account.MIN_WINDOW_BYTES);
    assertThat(reader.windowBytes()).isEqualTo(128 * 1024);

    holding(loop, "more", 20 * MB);
    assertThat(reader.windowBytes()).isEqualTo(Account.MIN_WINDOW_BYTES);
  }

  @Test
  void aWriteCountsUntilItIsDoneOrFails() {
    Outflow outflow = new Outflow(holding(loop, "writer", 0), weight -> {});
    Promise<Void> done = Promise.promise();
    Promise<Void> failed = Promise.promise();
    outflow.track(MB, done.future());
    outflow.track(MB, failed.future());

    done.complete();
    assertThat(outflow.isFull()).isTrue();
    assertThat(budget.usedBytes()).isEqualTo(MB);

    failed.fail("reset");
    assertThat(outflow.isFull()).isFalse();
    assertThat(budget.usedBytes()).isZero();
  }

  private Account holding(EmbeddedChannel on, String name, int bytes) {
    Account account = budget.open(on.eventLoop(), () -> evicted.add(name));
    account.add(bytes);
    return account;
  }
}
