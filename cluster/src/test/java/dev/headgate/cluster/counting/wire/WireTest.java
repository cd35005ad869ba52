package dev.headgate.cluster.counting.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import java.util.List;
import org.junit.jupiter.api.Test;

class WireTest {
  private static final Limit BUCKET =
      new Limit(
          Algorithm.TOKEN_BUCKET, 1_000_000_000, Long.MAX_VALUE, 7, 300, Limit.Alignment.CALENDAR);
  private static final Limit SLOTS =
      new Limit(Algorithm.CONCURRENCY, 2, 0, 2, 0, Limit.Alignment.FIRST_REQUEST);

  @Test
  void chargesAndTheirAnswersComeThroughWhole() {
    List<Charge> sent =
        List.of(
            new Charge(-1, Long.MIN_VALUE, BUCKET, Long.MAX_VALUE, Mode.REFUND, 128),
            new Charge(1, 2, SLOTS, 0, Mode.PEEK),
            new Charge(3, 4, BUCKET, 1, Mode.TAKE));
    List<Charge> received = new WireReader(new WireWriter().charges(sent).toBuffer()).charges();
    received.get(2).answer(true, 5, 6, 1L << 50, -1);
    Outcome outcome =
        new WireReader(new WireWriter().answers(Outcome.REFUSED, received).toBuffer())
            .answers(sent);

    assertThat(outcome).isEqualTo(Outcome.REFUSED);
    assertThat(received).usingRecursiveComparison().isEqualTo(sent);
  }

  @Test
  void aCountBeyondTheMessageAllocatesNothing() {
    assertThatThrownBy(
            () -> new WireReader(new WireWriter().number(Integer.MAX_VALUE).toBuffer()).charges())
        .hasMessageContaining("cut short");
  }

  /** Any change to these but an addition at the end needs a new {@code Member.PROTOCOL}. */
  @Test
  void constantsKeepTheirNumbers() {
    assertThat(Mode.values())
        .startsWith(
            Mode.TAKE, Mode.WATCH, Mode.CHECK, Mode.PEEK, Mode.FORCE, Mode.REFUND, Mode.RESET);
    assertThat(Outcome.values()).startsWith(Outcome.PASSED, Outcome.REFUSED, Outcome.UNAVAILABLE);
    assertThat(Algorithm.values())
        .startsWith(
            Algorithm.SLIDING_WINDOW,
            Algorithm.TOKEN_BUCKET,
            Algorithm.FIXED_WINDOW,
            Algorithm.CONCURRENCY);
    assertThat(Limit.Alignment.values())
        .startsWith(
            Limit.Alignment.FIRST_REQUEST,
            Limit.Alignment.CALENDAR,
            Limit.Alignment.CALENDAR_MONTH);
  }
}
