package dev.headgate.cluster.internal.bus;

import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.internal.net.BusLoop;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.eventbus.ReplyFailure;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** A Vert.x context and the event bus. */
public final class VertxLoop implements Loop {
  private static final int REFUSED = 1;

  private final Context context;
  private final EventBus bus;
  private final LongSupplier clockMicros;
  private final List<MessageConsumer<Buffer>> consumers = new CopyOnWriteArrayList<>();
  private volatile boolean closed;

  private record BusDelivery(Message<Buffer> message) implements Delivery {
    @Override
    public Buffer body() {
      return message.body() == null ? Buffer.buffer() : message.body();
    }

    @Override
    public void reply(Buffer body) {
      message.reply(body);
    }

    @Override
    public void fail(String reason) {
      message.fail(REFUSED, reason);
    }
  }

  public VertxLoop(Context context, LongSupplier clockMicros) {
    this.context = context;
    this.bus = context.owner().eventBus();
    this.clockMicros = clockMicros;
  }

  /** A new one on the {@link BusLoop}. */
  public static VertxLoop ofTheBus(Vertx vertx, ThreadingModel model, LongSupplier clockMicros) {
    return new VertxLoop(BusLoop.newContext(vertx, model), clockMicros);
  }

  /** Starts something on this loop, for a caller on another. */
  public Future<?> call(Supplier<Future<?>> work) {
    Promise<Void> done = Promise.promise();
    execute(
        () ->
            Future.succeededFuture().compose(now -> work.get().<Void>mapEmpty()).onComplete(done));
    return done.future();
  }

  /** Ends its timers and listeners, which belong to no verticle. */
  public Future<?> close() {
    closed = true;
    return Future.join(consumers.stream().map(MessageConsumer::unregister).toList());
  }

  @Override
  public long nowMicros() {
    return clockMicros.getAsLong();
  }

  @Override
  public void execute(Runnable task) {
    context.runOnContext(now -> task.run());
  }

  @Override
  public void schedule(long delayMillis, Runnable task) {
    if (!context.equals(Vertx.currentContext())) {
      execute(() -> schedule(delayMillis, task));
    } else if (!closed) {
      context.owner().setTimer(Math.max(1, delayMillis), due -> runUnlessClosed(task));
    }
  }

  @Override
  public void send(String address, Buffer body) {
    bus.send(address, body);
  }

  @Override
  public Future<Buffer> request(String address, Buffer body, long timeoutMillis) {
    return bus.<Buffer>request(address, body, new DeliveryOptions().setSendTimeout(timeoutMillis))
        .map(Message::body)
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof ReplyException e && e.failureType() == ReplyFailure.TIMEOUT
                        ? new TimeoutException(address)
                        : failure));
  }

  @Override
  public Future<Void> listen(String address, Consumer<Delivery> handler) {
    MessageConsumer<Buffer> consumer =
        bus.consumer(address, message -> handler.accept(new BusDelivery(message)));
    consumers.add(consumer);
    return consumer.completion();
  }

  private void runUnlessClosed(Runnable task) {
    if (!closed) {
      task.run();
    }
  }
}
