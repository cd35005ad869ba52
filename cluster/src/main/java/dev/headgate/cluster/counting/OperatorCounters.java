package dev.headgate.cluster.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Sync;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import java.util.ArrayList;
import java.util.List;

/**
 * Look-ups and resets, which concern every rules node as well as the owner. Before a look-up the
 * nodes hand in their shared counts; for a local count it gives the highest on any node. After a
 * reset they forget whatever they know of the key.
 */
final class OperatorCounters implements Counters {
  private static final long MIN_TIMEOUT_MILLIS = 2_000;

  private final Node node;
  private final Router router;

  OperatorCounters(Node node, Router router) {
    this.node = node;
    this.router = router;
  }

  /** A rules node's side: it acts on the charges, and replies with its local counts. */
  static void answer(Message<Buffer> message, Router router) {
    Counting counting = router.counting();
    List<Charge> charges = new WireReader(message.body()).charges();
    List<Future<Void>> handedIn = new ArrayList<>();
    for (Charge charge : charges) {
      Share share = counting.shares().of(charge);
      if (charge.mode() == Mode.RESET) {
        counting.forget(charge);
      } else if (share != null && share.hasUnsent()) {
        handedIn.add(counting.shares().handIn(share, router));
      }
    }
    Buffer reply = new WireWriter().answers(counting.chargeThisNode(charges), charges).toBuffer();
    Future.join(handedIn).onComplete(done -> message.reply(reply));
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    if (!charges.stream().allMatch(Errand::inspects)) {
      router.charge(charges, listener);
      return;
    }
    List<Charge> owned = charges.stream().filter(charge -> !Itinerary.staysHere(charge)).toList();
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
    charges.stream().filter(Itinerary::staysHere).forEach(Charges::answerUnused);
    Buffer question = new WireWriter().charges(charges).toBuffer();
    DeliveryOptions options =
        new DeliveryOptions()
            .setSendTimeout(Math.max(MIN_TIMEOUT_MILLIS, router.timeoutNanos() / 1_000_000));
    return Future.join(
        node.cluster().membersWith(RoleName.RULES).stream()
            .map(
                member ->
                    node.vertx()
                        .eventBus()
                        .<Buffer>request(member.address(Addresses.NODE_COUNTS), question, options)
                        .onSuccess(reply -> keepHighest(charges, reply.body())))
            .toList());
  }

  private static void keepHighest(List<Charge> charges, Buffer reply) {
    List<Charge> theirs = charges.stream().map(charge -> charge.again(0, Mode.PEEK)).toList();
    new WireReader(reply).answers(theirs);
    for (int i = 0; i < charges.size(); i++) {
      if (Itinerary.staysHere(charges.get(i)) && theirs.get(i).used() > charges.get(i).used()) {
        Charges.copyAnswer(theirs.get(i), charges.get(i));
      }
    }
  }
}
