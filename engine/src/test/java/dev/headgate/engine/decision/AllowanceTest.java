package dev.headgate.engine.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.decision.DelayedCounters.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An {@code allow} rule with a limit. */
class AllowanceTest {
  private static final String TRIAL = "name: trial, action: allow, events: 2, window: 1h";
  private static final String WALL = "name: wall, action: block";

  @Test
  void aRequestThatAnEarlierLimitRefusesSpendsNoAllowance() {
    Gate gate = Gate.withRules("name: a, events: 1, window: 1s", TRIAL, WALL);
    assertThat(gate.statuses(3, "GET /")).containsExactly(200, 429, 429);
    assertThat(gate.after(Duration.ofSeconds(1)).statuses(2, "GET /")).containsExactly(200, 403);
  }

  @Test
  void aKeyThatIsOverSpendsNothingOfTheOthers() {
    Gate gate = Gate.withRules(TRIAL + ", key: 'query:k'", WALL);
    gate.statuses(2, "GET /?k=1");
    assertThat(gate.statuses(2, "GET /?k=2&k=1")).containsOnly(403);
    assertThat(gate.statuses(3, "GET /?k=2")).containsExactly(200, 200, 403);
  }

  @Test
  void anEarlierRuleOnTheSameCounterSpendsOnceTheAllowanceIsUsedUp() {
    Gate gate =
        Gate.withRules(
            "name: watch, action: log_only, counter: c, events: 3, window: 1h",
            TRIAL + ", counter: c");
    assertThat(IntStream.range(0, 4).mapToObj(i -> gate.send("GET /").hits().get(0).objects()))
        .containsExactly(false, false, false, true);
  }

  @Test
  void aSlotComesBackOnceAndOnlyIfItWasTaken() {
    Gate gate = Gate.withRules("name: a, action: allow, algorithm: concurrency, events: 2", WALL);
    Decision first = gate.send("GET /");
    gate.send("GET /");
    gate.send("GET /").release();
    assertThat(gate.status("GET /")).isEqualTo(403);
    first.release();
    first.release();
    assertThat(gate.statuses(2, "GET /")).containsExactly(200, 403);
  }

  @Test
  void threadsOnOneStorePassExactlyTheAllowance() throws InterruptedException {
    Gate gate = Gate.withRules(TRIAL + ", key: path", WALL);
    Ledger ledger = Ledger.of(new CounterStore(100_000).at(() -> 0), () -> 0);
    int paths = 5_000;
    AtomicInteger passed = new AtomicInteger();
    AtomicInteger sent = new AtomicInteger();
    Runnable client =
        () -> {
          for (int i = sent.getAndIncrement(); i < 4 * paths; i = sent.getAndIncrement()) {
            gate.policy.decide(
                gate.request("GET /" + i / 4),
                ledger,
                decision -> passed.addAndGet(decision.allowed() ? 1 : 0));
          }
        };
    List<Thread> threads = IntStream.range(0, 4).mapToObj(i -> new Thread(client)).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(passed).hasValue(2 * paths);
  }

  @ParameterizedTest
  @ValueSource(strings = {"open", "closed"})
  void withoutCountersTheLaterRulesApply(String onFailure) {
    Gate gate = failing(onFailure, TRIAL, WALL);
    Counters gone = (charges, listener) -> listener.charged(Outcome.UNAVAILABLE);
    assertThat(statuses(gate, gone, 1)).containsExactly(403);
  }

  @ParameterizedTest
  @ValueSource(strings = {"open", "closed"})
  void aFallbackThatRefusesNothingStillHoldsTheAllowance(String onFailure) {
    Gate gate = failing(onFailure, TRIAL, WALL);
    assertThat(statuses(gate, fallback(gate.ledger().counters()), 3))
        .containsExactly(200, 200, 403);
  }

  @Test
  void anAllowanceWhoseOwnerIsOutOfReachHoldsThoughAnEarlierRulesOwnerAnswers() {
    Gate gate = failing("open", "name: a, key: static, events: 20, window: 1h", TRIAL, WALL);
    Counters own = gate.ledger().counters();
    Counters oneOwnerGone =
        (charges, listener) -> {
          List<Charge> lost =
              charges.stream()
                  .filter(charge -> charge.mode() == Mode.TAKE && !charge.placement().common())
                  .toList();
          lost.forEach(Charge::skip);
          own.charge(charges.stream().filter(charge -> !lost.contains(charge)).toList(), listener);
        };
    assertThat(statuses(gate, oneOwnerGone, 3)).containsExactly(200, 200, 403);
  }

  @Test
  void aRequestThatLosesTheLastPermitToAnotherDuringAFaultIsRefunded() {
    for (int seed = 0; seed < 20; seed++) {
      Gate gate = failing("open", "name: a, action: log_only, events: 20, window: 1h", TRIAL, WALL);
      DelayedCounters delayed = new DelayedCounters(gate.ledger().counters(), Kind.ATOMIC, seed);
      List<Integer> statuses = statuses(gate, fallback(delayed), 10);
      delayed.drain();

      assertThat(statuses).hasSize(10).filteredOn(status -> status == 200).hasSize(2);
      List<Long> used = new ArrayList<>();
      gate.policy
          .gauge("a", "192.0.2.1")
          .orElseThrow()
          .read(gate.ledger(), reading -> used.add(reading.orElseThrow().used()));
      assertThat(used).containsExactly(2L);
    }
  }

  private static Gate failing(String onFailure, String... rules) {
    return new Gate(
        "{global: {on_limiter_failure: %s}, rules: [{%s}]}"
            .formatted(onFailure, String.join("}, {", rules)));
  }

  /** As a node whose owner is out of reach: it counts only the sets that cannot be refused. */
  private static Counters fallback(Counters own) {
    return (charges, listener) -> {
      if (charges.stream().map(Charge::mode).anyMatch(List.of(Mode.TAKE, Mode.CHECK)::contains)) {
        listener.charged(Outcome.UNAVAILABLE);
      } else {
        own.charge(charges, listener);
      }
    };
  }

  private static List<Integer> statuses(Gate gate, Counters counters, int requests) {
    Ledger ledger = Ledger.of(counters, gate.ledger().clockMicros());
    List<Integer> statuses = new ArrayList<>();
    for (int i = 0; i < requests; i++) {
      gate.policy.decide(gate.request("GET /"), ledger, made -> statuses.add(made.status()));
    }
    return statuses;
  }
}
