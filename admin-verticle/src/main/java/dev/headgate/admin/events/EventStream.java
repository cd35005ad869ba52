package dev.headgate.admin.events;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.Call;
import dev.headgate.cluster.events.Filter;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Tail;
import dev.headgate.cluster.events.Times;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.internal.time.OffsetClock;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One reader of {@code /api/events/stream}. It pulls from each store, and asks for more only when
 * the last lot has left for the socket. So nothing queues for a slow reader: it merely falls
 * behind, and the store tells it what it then had to pass over.
 */
final class EventStream {
  private static final long TICK_MILLIS = 500;
  private static final long HEARTBEAT_MICROS = 10 * Times.SECOND;
  private static final Duration TIMEOUT = Tail.PATIENCE.multipliedBy(2);

  private final Node node;
  private final Stores stores;
  private final List<Filter> filters;
  private final StreamCursor cursor;
  private final HttpServerResponse response;
  private final Runnable onEnd;
  private final long beganMicros;
  private final Set<Member> followed = new HashSet<>();
  private long wroteMicros;
  private long timer = -1;
  private boolean ended;

  EventStream(
      Node node,
      Stores stores,
      List<Filter> filters,
      StreamCursor cursor,
      HttpServerResponse response,
      Runnable onEnd) {
    this.node = node;
    this.stores = stores;
    this.filters = filters;
    this.cursor = cursor;
    this.response = response;
    this.onEnd = onEnd;
    this.beganMicros = node.clockMicros().getAsLong();
  }

  /** The head is sent once the stores have said where now is, so no later event can slip by. */
  Future<?> start() {
    response.closeHandler(closed -> end());
    return stores
        .askAll(Call.TAIL, new Tail.Request(filters, Map.of(), Long.MAX_VALUE))
        .onFailure(failure -> end())
        .onSuccess(answers -> open(answers.given()));
  }

  private void open(List<Tail> presents) {
    if (ended) {
      return;
    }
    presents.stream()
        .filter(now -> !cursor.knows(now.store()))
        .forEach(now -> cursor.moveTo(now.store(), now.position()));
    response
        .setChunked(true)
        .putHeader(HttpHeaders.CONTENT_TYPE, "text/event-stream")
        .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
        .putHeader("X-Accel-Buffering", "no");
    // An id without data fires no event, but lets a reader resume before it has had one.
    write("retry: 1000\nid: " + cursor + "\n\n");
    timer = node.vertx().setPeriodic(TICK_MILLIS, fired -> tick());
    tick();
  }

  /** Takes up stores that are new, or that failed the last time. */
  private void tick() {
    stores.members().stream().filter(followed::add).toList().forEach(this::pull);
    if (node.clockMicros().getAsLong() - wroteMicros >= HEARTBEAT_MICROS
        && !response.writeQueueFull()) {
      // With the id, a reader whose filters let little through resumes from here.
      write(": heartbeat\nid: " + cursor + "\n\n");
    }
  }

  private void pull(Member member) {
    if (!ended) {
      Call.TAIL
          .send(
              node.vertx(),
              member,
              new Tail.Request(
                  filters, cursor.positions(), OffsetClock.toWall(node.clockMicros(), beganMicros)),
              TIMEOUT)
          .compose(this::pass)
          .onComplete(sent -> pull(member), failure -> followed.remove(member));
    }
  }

  private Future<Void> pass(Tail tail) {
    StringBuilder text = new StringBuilder();
    if (tail.missed() > 0) {
      text.append("event: missed\ndata: ")
          .append(JsonObject.of("missed", tail.missed()).encode())
          .append("\n\n");
    }
    for (StoredEvent event : tail.events()) {
      cursor.moveTo(tail.store(), event.number());
      text.append("id: ")
          .append(cursor)
          .append("\ndata: ")
          .append(event.toJson().encode())
          .append("\n\n");
    }
    cursor.moveTo(tail.store(), tail.position());
    return text.isEmpty() || ended ? Future.succeededFuture() : write(text.toString());
  }

  private Future<Void> write(String text) {
    wroteMicros = node.clockMicros().getAsLong();
    return response.write(text).onFailure(failure -> end());
  }

  private void end() {
    if (!ended) {
      ended = true;
      node.vertx().cancelTimer(timer);
      onEnd.run();
    }
  }
}
