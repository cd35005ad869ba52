package dev.headgate.rules;

import static java.util.Collections.nCopies;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceGateTest {
  private final ServiceGate gate = new ServiceGate();
  private final List<String> admitted = new ArrayList<>();
  private final List<String> turnedAway = new ArrayList<>();

  @Test
  void placesGoInOrderOfArrivalToThoseStillWaiting() {
    ServiceGate.Ticket first = join("first", 1);
    join("gone", 1).leave();
    ServiceGate.Ticket second = join("second", 1);
    join("third", 1);
    first.leave();
    first.leave();
    assertThat(admitted).containsExactly("first", "second");
    second.leave();
    assertThat(admitted).containsExactly("first", "second", "third");
  }

  @Test
  void aFullQueueTurnsAwayItsLowestPriority() {
    for (int i = 0; i < 1 + ServiceGate.MAX_WAITING; i++) {
      join("free " + i, 1);
    }
    join("late", 1);
    join("premium", 1, 5);
    assertThat(turnedAway).containsExactly("late", "free " + ServiceGate.MAX_WAITING);
  }

  @Test
  void aHigherPriorityGoesFirst() {
    ServiceGate.Ticket first = join("first", 1);
    join("free", 1, 1);
    join("premium", 1, 5);
    first.leave();
    assertThat(admitted).containsExactly("first", "premium");
  }

  @Test
  void aRaisedCapacityAdmitsTheQueueFirst() {
    join("first", 1);
    join("second", 1);
    join("third", 2);
    assertThat(admitted).containsExactly("first", "second");
  }

  @Test
  void aLoweredCapacityAdmitsNobodyUntilEnoughHaveLeft() {
    ServiceGate.Ticket first = join("first", 2);
    ServiceGate.Ticket second = join("second", 2);
    join("third", 1);
    first.leave();
    assertThat(admitted).containsExactly("first", "second");
    second.leave();
    assertThat(admitted).containsExactly("first", "second", "third");
  }

  @Test
  void whileThereIsRoomAndNobodyWaitsTheLockIsNotNeeded() throws Exception {
    ServiceGate.Ticket first = join("first", 1);
    ServiceGate.Ticket queued = join("queued", 1);
    ServiceGate.Ticket gone = join("gone", 1);
    first.leave();
    gone.leave();

    synchronized (gate) {
      CompletableFuture.runAsync(
              () -> {
                queued.leave();
                join("unhindered", 1).leave();
              })
          .get(30, TimeUnit.SECONDS);
    }

    assertThat(admitted).containsExactly("first", "queued", "unhindered");
  }

  /** A lost wake-up or a leaked place leaves a thread waiting, and fails by the timeout. */
  @ParameterizedTest
  @CsvSource({"2, 1", "6, 1", "6, 3"})
  void threadsNeverExceedTheCapacityAndAllGetTheirTurn(int threads, int capacity) throws Exception {
    AtomicInteger inside = new AtomicInteger();
    Callable<Integer> client =
        () -> {
          int most = 0;
          for (int i = 0; i < 10_000; i++) {
            CountDownLatch turn = new CountDownLatch(1);
            ServiceGate.Ticket ticket = gate.join(capacity, i % 3, in -> turn.countDown());
            // The others give up at once, which races with their admission.
            if (i % 4 != 0) {
              turn.await();
              most = Math.max(most, inside.incrementAndGet());
              for (int spin = 0; spin < 50; spin++) {
                Thread.onSpinWait();
              }
              inside.decrementAndGet();
            }
            ticket.leave();
          }
          return most;
        };

    assertCapacityHolds(capacity, nCopies(threads, client));
  }

  /** Nobody stays in the queue, so most joins race on the path without the lock. */
  @Test
  void threadsThatNeverWaitDoNotExceedTheCapacityEither() throws Exception {
    AtomicInteger inside = new AtomicInteger();
    Callable<Integer> client =
        () -> {
          int most = 1;
          for (int i = 0; i < 1_000_000; i++) {
            AtomicBoolean turn = new AtomicBoolean();
            ServiceGate.Ticket ticket = gate.join(1, 0, turn::set);
            if (turn.get()) {
              most = Math.max(most, inside.incrementAndGet());
              inside.decrementAndGet();
            }
            ticket.leave();
          }
          return most;
        };

    assertCapacityHolds(1, nCopies(4, client));
  }

  @Test
  void aNewcomerNeverTakesThePlaceThatIsFreedForTheQueue() throws Exception {
    for (int i = 0; i < 300; i++) {
      ServiceGate fresh = new ServiceGate();
      List<String> order = new CopyOnWriteArrayList<>();
      ServiceGate.Ticket holder = fresh.join(1, 0, in -> {});
      fresh.join(1, 5, in -> order.add("premium"));
      CompletableFuture<Void> left = CompletableFuture.runAsync(holder::leave);
      do {
        fresh.join(1, 0, in -> order.add("newcomer")).leave();
      } while (!left.isDone());

      assertThat(order).containsExactly("premium");
    }
  }

  /** Each client returns the most that it saw inside. Afterwards every place must be free. */
  private void assertCapacityHolds(int capacity, List<Callable<Integer>> clients) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(clients.size());
    try {
      for (Future<Integer> most : pool.invokeAll(clients, 120, TimeUnit.SECONDS)) {
        assertThat(most.get()).isBetween(1, capacity);
      }
    } finally {
      pool.shutdownNow();
    }
    IntStream.rangeClosed(0, capacity).forEach(i -> join("afterwards", capacity));
    assertThat(admitted).hasSize(capacity);
  }

  private ServiceGate.Ticket join(String name, int capacity) {
    return join(name, capacity, 0);
  }

  private ServiceGate.Ticket join(String name, int capacity, int priority) {
    return gate.join(capacity, priority, in -> (in ? admitted : turnedAway).add(name));
  }
}
