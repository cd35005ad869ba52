package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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
  private static final Logger log = LoggerFactory.getLogger(OwnerBatcher.class);
  private static final int MAX_BATCH_CALLS = 1_024;

  /** How long after its timeout an answer is still read, so that what it spent can be undone. */
  private static final long LATE_ANSWER_MILLIS = 10_000;

  /** A set of charges on its way. Unavailable means that it should be routed afresh. */
  static final class Call {
    private List<Charge> charges;
    private Counters.Listener listener;

    Call(List<Charge> charges, Counters.Listener listener) {
      this.charges = charges;
      this.listener = listener;
    }

    /** Keeps a late answer away from the caller, and hands it to another listener. */
    void divert(List<Charge> copies, Counters.Listener late) {
      charges = copies;
      listener = late;
    }
  }

  private final CountingClient client;
  private final Loop loop;
  private final Route owner;
  private final long holder;
  private final Set<List<Call>> unanswered = Collections.newSetFromMap(new IdentityHashMap<>());
  private List<Call> batch = new ArrayList<>();

  OwnerBatcher(CountingClient client, Loop loop, Route owner, long holder) {
    this.client = client;
    this.loop = loop;
    this.owner = owner;
    this.holder = holder;
  }

  void send(Call call) {
    batch.add(call);
    if (batch.size() == 1) {
      loop.execute(this::flush);
    } else if (batch.size() == MAX_BATCH_CALLS) {
      flush();
    }
  }

  /** Sends holdings behind every charge so far, which their ranges allow for. */
  void restate(List<Holding> holdings) {
    flush();
    loop.send(owner.address(), header(true).holdings(holdings).toBuffer());
  }

  /** Hands back every call: the owner has left the cluster, or its epoch is over. */
  void close() {
    List<List<Call>> lost = new ArrayList<>(unanswered);
    lost.add(batch);
    unanswered.clear();
    batch = new ArrayList<>();
    loop.execute(() -> lost.forEach(calls -> answer(calls, null)));
  }

  private void flush() {
    if (batch.isEmpty()) {
      return;
    }
    List<Call> calls = batch;
    batch = new ArrayList<>();
    unanswered.add(calls);
    WireWriter out = header(false);
    calls.forEach(call -> out.charges(call.charges));
    client.meters().sent(calls.size());
    long timeout = client.terms().limiterTimeout().toMillis() + LATE_ANSWER_MILLIS;
    loop.request(owner.address(), out.toBuffer(), timeout)
        .onComplete(
            (reply, failure) -> {
              if (unanswered.remove(calls)) {
                answer(calls, failure == null ? new WireReader(reply) : null);
              }
            });
  }

  private WireWriter header(boolean restates) {
    return new WireWriter().fixed(holder).fixed(owner.epoch()).flag(restates);
  }

  private static void answer(List<Call> calls, @Nullable WireReader reply) {
    for (Call call : calls) {
      Outcome outcome = reply == null ? Outcome.UNAVAILABLE : reply.answers(call.charges);
      try {
        call.listener.charged(outcome);
      } catch (RuntimeException e) {
        log.error("A request failed once its charges were answered", e);
      }
    }
  }
}
