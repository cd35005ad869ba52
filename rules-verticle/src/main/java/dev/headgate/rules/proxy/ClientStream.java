package dev.headgate.rules.proxy;

import dev.headgate.rules.internal.admission.Admission;
import dev.headgate.rules.internal.transit.Account;
import dev.headgate.rules.internal.transit.Outflow;
import io.vertx.core.Future;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One exchange's part of a client's connection: its place on the node, the account that its bytes
 * are charged to, and its writes that have yet to leave. Those can outlast the exchange.
 */
final class ClientStream {
  /** An ordinary head, or the framing of an empty write. */
  private static final int EMPTY_WRITE_BYTES = 512;

  private final ClientConnection connection;
  private final Admission.@Nullable Request place;
  private final Account account;
  private final Outflow outflow;
  private final IntConsumer onBodyTaken;
  private Runnable onSent = () -> {};

  ClientStream(
      ClientConnection connection,
      Admission.@Nullable Request place,
      Account account,
      IntConsumer onBodyTaken) {
    this.connection = connection;
    this.place = place;
    this.account = account;
    this.onBodyTaken = onBodyTaken;
    this.outflow = new Outflow(account, this::sent);
  }

  /** False if the node had no room for the request. */
  boolean admitted() {
    return place != null;
  }

  /** Takes memory for as long as the request lasts, which no eviction touches. False if refused. */
  boolean reserve(long bytes) {
    return place != null && place.grow(bytes);
  }

  /** The same for memory that is in use already. */
  void charge(long bytes) {
    if (place != null) {
      place.growAnyway(bytes);
    }
  }

  void leave() {
    if (place != null) {
      place.end();
    }
  }

  Account account() {
    return account;
  }

  /** A piece of the request's body has left Vert.x's queue. */
  void bodyTaken(int bytes) {
    onBodyTaken.accept(bytes);
  }

  void track(int bytes, Future<Void> written) {
    int weight = EMPTY_WRITE_BYTES + bytes;
    if (outflow.track(weight, written)) {
      connection.writeQueued(weight);
    }
  }

  boolean isFull() {
    return outflow.isFull();
  }

  /** Follows each write that had to wait. */
  void onSent(Runnable action) {
    onSent = action;
  }

  private void sent(int weight) {
    connection.writeSent(weight);
    onSent.run();
  }
}
