package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One event loop's messages to one owner. What is asked in one turn of the loop leaves as one
 * message at its end, so batches grow with the load and nothing waits for one to fill.
 *
 * <pre>
 * request: holder(8) epoch(8) restates(1) (holdings | charges...)
 * reply:   answers...
 * </pre>
 */
final class OwnerBatcher {
  private static final int MAX_BATCH_CALLS = 256;

  /** How long after its timeout a reply is still read, so that what it spent can be undone. */
  private static final long LATE_REPLY_MILLIS = 10_000;

  /** A batch that a live owner has not answered in so many timeouts was lost on the way. */
  private static final int TIMEOUTS_UNTIL_LOST = 4;

  /** A set of charges on its way. */
  interface Call {
    /** The charges to send, and afterwards to write the answers in. */
    List<Charge> charges();

    /** Called once. Unavailable means that the charges should be routed afresh. */
    void answered(Outcome outcome);

    /** No reply is expected any more, though one may still come. */
    default void timedOut() {}
  }

  private static final class Batch {
    final List<Call> calls = new ArrayList<>();
    long sentMicros;
    long sentAwakeMicros;
  }

  private final CountingClient client;
  private final Loop loop;
  private final ChargeTimeouts timeouts;
  private final Route owner;
  private final long holder;
  private final Set<Batch> awaited = new LinkedHashSet<>();
  private final Set<Batch> late = new LinkedHashSet<>();
  private Batch next = new Batch();

  OwnerBatcher(
      CountingClient client, Loop loop, ChargeTimeouts timeouts, Route owner, long holder) {
    this.client = client;
    this.loop = loop;
    this.timeouts = timeouts;
    this.owner = owner;
    this.holder = holder;
  }

  void send(Call call) {
    next.calls.add(call);
    if (next.calls.size() == 1) {
      loop.execute(this::flush);
    } else if (next.calls.size() == MAX_BATCH_CALLS) {
      flush();
    }
  }

  /** Sends holdings behind every charge so far, which their ranges allow for. */
  void restate(List<Holding> holdings) {
    flush();
    loop.send(owner.address(), header(true).holdings(holdings).toBuffer());
  }

  /** Has a slow owner checked, and times out the calls to one that is silent. */
  void checkTimeouts() {
    long timeout = client.timeoutMicros();
    while (!awaited.isEmpty()) {
      Batch oldest = awaited.iterator().next();
      boolean lost =
          timeouts.awakeMicros() - oldest.sentAwakeMicros > TIMEOUTS_UNTIL_LOST * timeout;
      if (!lost && !owner.isSilent()) {
        // Two ticks early, so that a request's whole wait stays within the timeout.
        if (loop.nowMicros() - oldest.sentMicros >= timeout / 4 - 2 * ChargeTimeouts.TICK_MICROS) {
          client.discovery().suspect(owner);
        }
        timeouts.keepTicking();
        return;
      }
      awaited.remove(oldest);
      late.add(oldest);
      oldest.calls.forEach(call -> ChargeTimeouts.resume(call::timedOut));
    }
  }

  /** Hands back every call: the owner has left the cluster, or its epoch is over. */
  void close() {
    List<Batch> lost = new ArrayList<>(awaited);
    lost.add(next);
    awaited.clear();
    next = new Batch();
    loop.execute(() -> lost.forEach(batch -> answer(batch, null)));
  }

  private void flush() {
    Batch batch = next;
    if (batch.calls.isEmpty()) {
      return;
    }
    next = new Batch();
    WireWriter out = header(false);
    batch.calls.forEach(call -> out.charges(call.charges()));
    client.meters().sent(batch.calls.size());
    timeouts.keepTicking();
    batch.sentMicros = loop.nowMicros();
    batch.sentAwakeMicros = timeouts.awakeMicros();
    awaited.add(batch);
    long timeoutMillis = client.timeoutMicros() / 1_000 + LATE_REPLY_MILLIS;
    loop.request(owner.address(), out.toBuffer(), timeoutMillis)
        .onComplete(
            (reply, failure) -> {
              if (failure == null) {
                owner.heard(loop.nowMicros());
              }
              if (awaited.remove(batch) || late.remove(batch)) {
                answer(batch, failure == null ? new WireReader(reply) : null);
              }
            });
  }

  private WireWriter header(boolean restates) {
    return new WireWriter().fixed(holder).fixed(owner.epoch()).flag(restates);
  }

  private void answer(Batch batch, @Nullable WireReader reply) {
    for (Call call : batch.calls) {
      Outcome outcome = reply == null ? Outcome.UNAVAILABLE : reply.answers(call.charges());
      if (outcome == Outcome.UNAVAILABLE) {
        owner.setDoubted(true);
      }
      ChargeTimeouts.resume(() -> call.answered(outcome));
    }
  }
}
