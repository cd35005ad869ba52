package dev.headgate.limiter.simulation;

import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** One thread of a simulated node. It can stand still, or take long over each turn. */
final class SimulatedLoop implements Loop {
  private final Timeline time;
  private final Network network;
  private final SimulatedNode node;
  private List<Runnable> tasks = new ArrayList<>();
  private boolean turnIsDue;
  private long turnMicros;
  private long stalledUntilMicros;

  SimulatedLoop(Timeline time, Network network, SimulatedNode node) {
    this.time = time;
    this.network = network;
    this.node = node;
  }

  /** Threads wake in any order. */
  void stall(long micros) {
    stalledUntilMicros = Math.max(stalledUntilMicros, time.now() + micros + time.between(0, 3_000));
  }

  void takeUpTo(long microsEachTurn) {
    turnMicros = microsEachTurn;
  }

  @Override
  public long nowMicros() {
    return node.nowMicros();
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    if (!turnIsDue) {
      turnIsDue = true;
      time.after(time.between(10, 50 + turnMicros), this::turn);
    }
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    time.after(delayMillis * Timeline.MILLI, () -> execute(task));
  }

  @Override
  public void send(String address, Buffer body) {
    network.send(node, address, body, reply -> {});
  }

  @Override
  public Future<Buffer> request(String address, Buffer body, long timeoutMillis) {
    Promise<Buffer> result = Promise.promise();
    network.send(
        node,
        address,
        body,
        reply -> execute(() -> reply.onComplete(result::tryComplete, result::tryFail)));
    time.after(
        timeoutMillis * Timeline.MILLI,
        () -> {
          if (!result.future().isComplete()) {
            execute(() -> result.tryFail(new TimeoutException(address)));
          }
        });
    return result.future();
  }

  @Override
  public Future<Void> listen(String address, Consumer<Delivery> handler) {
    network.listen(address, message -> execute(() -> handler.accept(message)));
    return Future.succeededFuture();
  }

  private void turn() {
    if (time.now() < stalledUntilMicros) {
      time.after(stalledUntilMicros - time.now(), this::turn);
      return;
    }
    List<Runnable> due = tasks;
    tasks = new ArrayList<>();
    turnIsDue = false;
    for (Runnable task : due) {
      if (node.isAlive()) {
        task.run();
      }
    }
  }
}
