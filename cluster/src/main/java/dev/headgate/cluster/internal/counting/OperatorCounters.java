package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.internal.bus.Transport.Delivery;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Sync;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Look-ups and resets, which concern every rules node as well as the owner. Before a look-up the
 * nodes hand in their shared counts; for a local count it gives the highest on any node. After a
 * reset they forget whatever they know of the key.
 */
final class OperatorCounters implements Counters {
  private static final long MIN_TIMEOUT_MILLIS = 2_000;

  private final Router router;
  private final Loop loop;
  private final Supplier<List<Member>> members;

  OperatorCounters(Router router, Loop loop, Supplier<List<Member>> members) {
    this.router = router;
    this.loop = loop;
    this.members = members;
  }

  /** A rules node's side: it acts on the charges, and replies with its local counts. */
  static void answer(Delivery message, Router router) {
    CountingClient client = router.client();
    List<Charge> charges = new WireReader(message.body()).charges();
    List<Future<Void>> handedIn = new ArrayList<>();
    for (Charge charge : charges) {
      Share share = client.shares().of(charge);
      if (charge.mode() == Mode.RESET) {
        client.forget(charge);
      } else if (share != null && share.hasUnsent()) {
        handedIn.add(client.shares().handIn(share, router));
      }
    }
    Buffer reply = new WireWriter().answers(client.chargeThisNode(charges), charges).toBuffer();
    Future.join(handedIn).onComplete(done -> message.reply(reply));
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    if (!charges.stream().allMatch(ChargeTransaction::inspects)) {
      router.charge(charges, listener);
      return;
    }
    List<Charge> owned = charges.stream().filter(charge -> !ChargeOrder.staysHere(charge)).toList();
    boolean needsAll = owned.size() < charges.size();
    if (charges.stream().anyMatch(charge -> charge.mode() == Mode.RESET)) {
      router.charge(
          owned,
          outcome ->
              askRulesNodes(charges)
                  .onComplete(
                      all ->
                          listener.charged(
                              all.failed() && needsAll ? Outcome.UNAVAILABLE : outcome)));
    } else if (charges.stream().allMatch(charge -> charge.placement().sync() == Sync.EXACT)) {
      router.charge(charges, listener);
    } else {
      askRulesNodes(charges).onComplete(some -> router.charge(owned, listener));
    }
  }

  private Future<?> askRulesNodes(List<Charge> charges) {
    charges.stream().filter(ChargeOrder::staysHere).forEach(Charges::answerUnused);
    Buffer question = new WireWriter().charges(charges).toBuffer();
    long timeout = Math.max(MIN_TIMEOUT_MILLIS, router.client().timeoutMicros() / 1_000);
    // A limiter has no local counts, but passes a reset on to the nodes that have missed it.
    members.get().stream()
        .filter(member -> !member.has(RoleName.RULES) && member.has(RoleName.LIMITER))
        .forEach(member -> loop.send(member.address(Addresses.NODE_COUNTS), question));
    return Future.join(
        members.get().stream()
            .filter(member -> member.has(RoleName.RULES))
            .map(
                member ->
                    loop.request(member.address(Addresses.NODE_COUNTS), question, timeout)
                        .onSuccess(reply -> keepHighest(charges, reply)))
            .toList());
  }

  private static void keepHighest(List<Charge> charges, Buffer reply) {
    List<Charge> theirs = charges.stream().map(charge -> charge.again(0, Mode.PEEK)).toList();
    new WireReader(reply).answers(theirs);
    for (int i = 0; i < charges.size(); i++) {
      if (ChargeOrder.staysHere(charges.get(i)) && theirs.get(i).used() > charges.get(i).used()) {
        Charges.copyAnswer(theirs.get(i), charges.get(i));
      }
    }
  }
}
