package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.DAY;
import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Random traffic against {@link NaiveCounter}. */
class ModelPropertiesTest {

  private static final int STEPS = 400;

  @Provide
  Arbitrary<Limit> limits() {
    return Combinators.combine(
            Arbitraries.of(
                Algorithm.SLIDING_WINDOW, Algorithm.TOKEN_BUCKET, Algorithm.FIXED_WINDOW),
            Arbitraries.of(1L, 3L, 7L, 32L, 33L, 64L, 100L, 997L, 999_999_937L, 1_000_000_000L),
            Arbitraries.of(1000L, SECOND, MINUTE, 17 * MINUTE, HOUR, 400 * DAY, 3650 * DAY))
        .as(Rig::limit);
  }

  @Provide
  Arbitrary<Long> starts() {
    return Arbitraries.of(0L, new Rig().now, Long.MAX_VALUE - MINUTE, Long.MIN_VALUE);
  }

  @Property(tries = 500, seed = "1")
  void answersMatchTheModel(
      @ForAll("limits") Limit limit, @ForAll("starts") long start, @ForAll long seed)
      throws DamagedSnapshotException {
    Random random = new Random(seed);
    NaiveCounter model = new NaiveCounter(limit);
    Rig rig = new Rig();
    rig.now = start;
    long slack = exact(limit) ? 0 : limit.events() / 20;
    for (int step = 0; step < STEPS; step++) {
      rig.now += pause(random, limit);
      if (random.nextInt(200) == 0) {
        rig.sweep();
        rig = movedToAnotherStore(rig);
      }
      long cost = random.nextLong(limit.events() / (random.nextInt(20) == 0 ? 2 : 100) + 2);
      Mode mode = random.nextInt(20) == 0 ? Mode.FORCE : Mode.TAKE;
      long before = model.used(rig.now);
      Charge charge = rig.charge(limit, cost, mode);
      if (charge.over()) {
        assertThat(before + cost).isGreaterThan(limit.events() - slack);
      } else {
        assertThat(before + cost).isLessThanOrEqualTo(limit.events());
      }
      if (!charge.refuses()) {
        model.spend(rig.now, cost);
      }
      long used = model.used(rig.now);
      if (used <= limit.events()) {
        assertThat(charge.used())
            .isBetween(used, charge.remaining() > 0 ? used + slack : Long.MAX_VALUE);
      }
    }
  }

  @Property(tries = 200, seed = "2")
  void theWaitIsEnoughAndNoMore(
      @ForAll("limits") Limit limit, @ForAll("starts") long start, @ForAll long seed) {
    Random random = new Random(seed);
    Rig rig = new Rig();
    rig.now = start;
    for (int step = 0; step < STEPS; step++) {
      rig.now += pause(random, limit);
      long cost = 1 + random.nextLong(limit.events() / (random.nextInt(20) == 0 ? 2 : 50) + 1);
      Charge charge = rig.charge(limit, cost, Mode.TAKE);
      if (charge.over()) {
        rig.now += charge.waitMicros() - 1;
        assertThat(rig.charge(limit, cost, Mode.TAKE).over()).isTrue();
        rig.now++;
        assertThat(rig.charge(limit, cost, Mode.TAKE).over()).isFalse();
      }
    }
  }

  @Property(tries = 100, seed = "3")
  void aSetSpendsFromAllOrNone(
      @ForAll("limits") Limit first, @ForAll("limits") Limit second, @ForAll long seed) {
    Random random = new Random(seed);
    Rig rig = new Rig();
    for (int step = 0; step < STEPS; step++) {
      rig.now += pause(random, first);
      Charge a = new Charge(Rig.COUNTER, 1, first, 1 + first.events() / 9, Mode.TAKE);
      Charge b = new Charge(Rig.COUNTER, 2, second, 1 + second.events() / 9, Mode.TAKE);
      Charge aBefore = rig.charge(1, first, a.cost(), Mode.PEEK);
      Charge bBefore = rig.charge(2, second, b.cost(), Mode.PEEK);
      boolean passed = rig.apply(a, b);
      assertThat(passed).isEqualTo(!aBefore.over() && !bBefore.over());
      assertThat(a.used()).isEqualTo(aBefore.used() + (passed ? a.cost() : 0));
      assertThat(b.used()).isEqualTo(bBefore.used() + (passed ? b.cost() : 0));
    }
  }

  @Property(tries = 200, seed = "4")
  void stepsBackNeverLetMoreThroughThanTimeAllows(
      @ForAll("limits") Limit limit, @ForAll long seed) {
    Random random = new Random(seed);
    Rig rig = new Rig();
    long cost = 1 + limit.events() / 9;
    long forward = 0;
    long spent = 0;
    for (int step = 0; step < STEPS; step++) {
      long move =
          random.nextInt(10) == 0
              ? -random.nextLong(400 * DAY) >> random.nextInt(40)
              : random.nextLong(limit.windowMicros() / 50);
      rig.now += move;
      forward += Math.max(0, move);
      spent += rig.charge(limit, cost, Mode.TAKE).over() ? 0 : cost;
      double windows = 1 + (double) forward / limit.windowMicros();
      assertThat((double) spent).isLessThanOrEqualTo(windows * limit.events());
    }
  }

  private static boolean exact(Limit limit) {
    return limit.algorithm() != Algorithm.SLIDING_WINDOW || limit.events() <= 32;
  }

  private static long pause(Random random, Limit limit) {
    long window = limit.windowMicros();
    return switch (random.nextInt(300)) {
      case 0 -> window;
      case 1 -> 400 * DAY;
      default -> random.nextBoolean() ? random.nextLong(window / 40) : random.nextInt(3);
    };
  }

  private static Rig movedToAnotherStore(Rig from) throws DamagedSnapshotException {
    Rig to = new Rig();
    to.now = from.now;
    to.store.merge(from.export(), to.now);
    return to;
  }
}
