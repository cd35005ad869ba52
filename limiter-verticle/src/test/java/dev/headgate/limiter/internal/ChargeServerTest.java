package dev.headgate.limiter.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.CounterStore;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Limit;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChargeServerTest {
  private static final Limit LIMIT =
      new Limit(Algorithm.FIXED_WINDOW, 10, 1_000_000, 10, 0, Limit.Alignment.FIRST_REQUEST);
  private static final int LARGE = 100;

  private final List<List<Runnable>> loops = List.of(new ArrayList<>(), new ArrayList<>());
  private final List<String> replied = new ArrayList<>();
  private final ChargeServer server =
      new ChargeServer(
          new Owner() {
            @Override
            public Outcome charge(long holder, List<Charge> charges) {
              return Outcome.PASSED;
            }

            @Override
            public void restate(long holder, List<Holding> holdings) {}
          },
          new OwnedPartitions(new CounterStore(1), () -> {}),
          List.<Executor>of(loops.get(0)::add, loops.get(1)::add));

  @Test
  void largeBatchesAreSpreadOverTheLoopsAndEachSendersStayInOrder() {
    receive("large of 0", 0, LARGE);
    receive("small of 0", 0, 1);
    receive("small of 1", 1, 1);
    receive("large of 1", 1, LARGE);
    assertThat(replied).containsExactly("small of 1");

    loops.get(1).forEach(Runnable::run);
    loops.get(0).forEach(Runnable::run);
    assertThat(replied).containsExactly("small of 1", "large of 1", "large of 0", "small of 0");
  }

  @Test
  void anyThreadCanServeWhatABusyLoopHasNotGotTo() {
    receive("first", 0, LARGE);
    receive("second", 1, LARGE);
    server.serveWaiting();
    assertThat(replied).containsExactly("first", "second");
  }

  @Test
  void batchesDoNotPileUpBehindLoopsThatNeverTurn() {
    IntStream.range(0, 1_000).forEach(i -> receive("batch", i, LARGE));
    assertThat(replied).hasSizeGreaterThan(1_000 - 2 * 64);
  }

  private void receive(String name, long holder, int sets) {
    WireWriter out = new WireWriter().fixed(holder).fixed(1).flag(false);
    IntStream.range(0, sets)
        .forEach(key -> out.charges(List.of(new Charge(1, key, LIMIT, 1, Mode.TAKE))));
    Buffer body = out.toBuffer();
    server.receive(
        new Delivery() {
          @Override
          public Buffer body() {
            return body;
          }

          @Override
          public void reply(Buffer answers) {
            replied.add(name);
          }

          @Override
          public void fail(String reason) {
            throw new AssertionError(reason);
          }
        });
  }
}
