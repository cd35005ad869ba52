package dev.headgate.analytics;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Call;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Tail;
import dev.headgate.cluster.events.Times;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connects the bus to the store. Every {@link Call} has its handler here. */
final class AnalyticsVerticle extends VerticleBase {
  private static final Logger log = LoggerFactory.getLogger(AnalyticsVerticle.class);
  private static final long UPKEEP_MILLIS = 5_000;
  private static final int UNAVAILABLE = 503;

  private final Node node;
  private final Arrivals arrivals = new Arrivals();
  private Future<Store> store =
      Future.failedFuture(new Unanswerable("the event store is not open"));
  private volatile long usedBytes;
  private boolean stopped;
  private long warnedMicros;

  AnalyticsVerticle(Node node) {
    this.node = node;
  }

  @Override
  public Future<?> start() {
    Retention retention =
        new Retention(
            node.settings().get(Settings.EVENTS_MAX_AGE),
            (long) node.settings().get(Settings.EVENTS_MAX_MEGABYTES) << 20);
    store =
        vertx.executeBlocking(
            () -> Store.open(node.dataDirectory().resolve(Schema.FILE), retention));
    return store.compose(opened -> serve());
  }

  @Override
  public Future<?> stop() {
    stopped = true;
    arrivals.releaseAll();
    return store.compose(
        opened -> vertx.executeBlocking(Executors.callable(opened::close)),
        neverOpened -> Future.succeededFuture());
  }

  private Future<?> serve() {
    node.metrics()
        .gauge("headgate_events_stored_bytes", "Size of the event store", () -> usedBytes);
    keepUp();
    return Future.all(
        handle(Call.HELLO, (opened, sender) -> Future.succeededFuture(opened.id())),
        handle(Call.REPORT, this::save),
        handle(Call.PAGE, (opened, request) -> here(opened.page(request))),
        handle(Call.FIGURES, (opened, request) -> here(opened.figures(request))),
        handle(Call.TAIL, this::follow));
  }

  /** Damage shows only when its page is read, and would then fail every call from there on. */
  private <T> Future<T> withStore(Function<Store, Future<T>> work) {
    Future<Store> used = store;
    return used.compose(work)
        .onFailure(
            failure -> {
              if (Schema.isDamage(failure) && used.equals(store) && !stopped) {
                store =
                    used.compose(damaged -> vertx.executeBlocking(damaged::startAfresh))
                        .andThen(replaced -> arrivals.reset());
              }
            });
  }

  private Future<Long> save(Store opened, Batch batch) {
    if (!batch.store().equals(opened.id())) {
      return Future.failedFuture(new Unanswerable("the batch is for another store"));
    }
    return here(opened.add(batch, OffsetClock.wallMicros(node.clockMicros())))
        .onSuccess(this::announce)
        .map(batch.number());
  }

  private void announce(List<StoredEvent> added) {
    if (!added.isEmpty()) {
      arrivals.stored(added.get(added.size() - 1).number());
      JsonArray events = new JsonArray(added.stream().map(StoredEvent::toJson).toList());
      vertx.eventBus().publish(Addresses.EVENTS, JsonObject.of("events", events));
    }
  }

  /** Holds the answer back while there is nothing new, so a stream neither polls nor lags. */
  private Future<Tail> follow(Store opened, Tail.Request request) {
    return here(opened.tail(request))
        .compose(
            tail ->
                Long.valueOf(tail.position()).equals(request.positions().get(opened.id()))
                    ? arrivals
                        .after(tail.position(), vertx)
                        .compose(woken -> here(opened.tail(request)))
                    : Future.succeededFuture(tail));
  }

  /** Upkeep goes in small steps, so that batches get their turn in between. */
  private void keepUp() {
    withStore(
            opened ->
                here(opened.keepUp(OffsetClock.wallMicros(node.clockMicros())))
                    .andThen(done -> usedBytes = opened.usedBytes()))
        .onFailure(this::warn)
        .otherwise(false)
        .onSuccess(
            more -> {
              if (!stopped) {
                vertx.setTimer(more ? 1 : UPKEEP_MILLIS, fired -> keepUp());
              }
            });
  }

  private <Q, A> Future<Void> handle(Call<Q, A> call, BiFunction<Store, Q, Future<A>> handler) {
    return vertx
        .eventBus()
        .<byte[]>consumer(
            call.addressAt(node.cluster().self()),
            message ->
                vertx
                    .executeBlocking(() -> Call.decode(message.body(), call.question()), false)
                    .compose(question -> withStore(opened -> handler.apply(opened, question)))
                    .compose(answer -> vertx.executeBlocking(() -> Call.encode(answer), false))
                    .onSuccess(message::reply)
                    .onFailure(
                        failure -> {
                          warn(failure);
                          message.fail(UNAVAILABLE, failure.getMessage());
                        }))
        .completion();
  }

  private <T> Future<T> here(CompletableFuture<T> work) {
    return Future.fromCompletionStage(work, context)
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof CompletionException ? failure.getCause() : failure));
  }

  /** A full disk fails every batch, again and again, so this speaks once a minute. */
  private void warn(Throwable failure) {
    long nowMicros = node.clockMicros().getAsLong();
    if (!(failure instanceof Unanswerable) && nowMicros - warnedMicros > Times.MINUTE) {
      warnedMicros = nowMicros;
      log.warn("The event store failed: {}", failure.toString());
    }
  }
}
