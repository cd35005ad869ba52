package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** A loop whose clock the test moves, and whose requests the test answers. */
final class FakeLoop implements Loop {
  record Request(String address, Buffer body, Promise<Buffer> reply) {}

  private record Task(long dueMicros, long order, Runnable action) {}

  final List<Request> requests = new ArrayList<>();
  final List<Buffer> sent = new ArrayList<>();
  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::dueMicros).thenComparingLong(Task::order));
  private long nowMicros = 1_000_000_000;
  private long scheduled;

  void run(long millis) {
    long end = nowMicros + millis * 1_000;
    while (!tasks.isEmpty() && tasks.element().dueMicros() <= end) {
      Task task = tasks.remove();
      nowMicros = Math.max(nowMicros, task.dueMicros());
      task.action().run();
    }
    nowMicros = end;
  }

  /** Lets time pass with nothing done, as in a collection. */
  void standStill(long millis) {
    nowMicros += millis * 1_000;
  }

  List<Request> take(String address) {
    List<Request> taken =
        requests.stream().filter(one -> one.address().startsWith(address)).toList();
    requests.removeIf(one -> one.address().startsWith(address));
    return taken;
  }

  @Override
  public long nowMicros() {
    return nowMicros;
  }

  @Override
  public void execute(Runnable task) {
    schedule(0, task);
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    tasks.add(new Task(nowMicros + delayMillis * 1_000, scheduled++, task));
  }

  @Override
  public void send(String address, Buffer body) {
    sent.add(body);
  }

  @Override
  public Future<Buffer> request(String address, Buffer body, long timeoutMillis) {
    Promise<Buffer> reply = Promise.promise();
    requests.add(new Request(address, body, reply));
    schedule(timeoutMillis, () -> reply.tryFail(new TimeoutException()));
    return reply.future();
  }

  @Override
  public Future<Void> listen(String address, Consumer<Delivery> handler) {
    return Future.succeededFuture();
  }
}
