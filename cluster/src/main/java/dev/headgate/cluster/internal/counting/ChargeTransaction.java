package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.policy.Global.OnLimiterFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One set of charges on its way round the places that count them, one leg after another. If a leg
 * refuses, what the earlier ones spent is given back before the caller hears. A client's own keys
 * go first, so that a refused flood never holds permits that others share.
 */
final class ChargeTransaction {
  private final Router router;
  private final List<Charge> all;
  private final Counters.Listener listener;
  private final long deadlineMicros;
  private final long resetsAtStart;
  private final List<Charge> unsent;
  private final List<Charge> passed = new ArrayList<>(2);
  private List<Charge> skipped = List.of();
  private @Nullable Leg underWay;
  private @Nullable ChargeTransaction sequel;
  private boolean watched;
  private boolean parked;
  private boolean outOfTime;
  private boolean guessed;
  private boolean done;

  private record Leg(Route route, List<Charge> charges, OwnerBatcher.Call call, long sentMicros) {}

  ChargeTransaction(
      Router router, List<Charge> charges, long deadlineMicros, Counters.Listener listener) {
    this.router = router;
    this.all = charges;
    this.unsent = new ArrayList<>(charges);
    this.deadlineMicros = deadlineMicros;
    this.listener = listener;
    this.resetsAtStart = router.client().resets();
  }

  boolean isDone() {
    return done;
  }

  /** True a tick early, so that nobody waits past the deadline. */
  boolean isDue(long nowMicros) {
    return deadlineMicros - nowMicros <= ChargeTimeouts.TICK_MICROS;
  }

  void advance() {
    if (unsent.isEmpty()) {
      pass();
      return;
    }
    ChargeOrder.Stop stop =
        ChargeOrder.next(
            unsent,
            router.routes(),
            outOfTime,
            router.client().nowMicros(),
            router.timeoutMicros());
    Route route = stop.route();
    if ((route.isRemote() || route == Route.PENDING) && !watched) {
      watched = true;
      if (!router.timeouts().watch(this)) {
        outOfTime = true;
        advance();
        return;
      }
    }
    if (route == Route.PENDING) {
      park();
      return;
    }
    List<Charge> charges = stop.charges();
    unsent.removeAll(charges);
    router.slots().sending(charges);
    Owner direct = route.direct();
    if (route == Route.THIS_NODE) {
      settle(charges, router.client().chargeThisNode(charges));
    } else if (route == Route.FAILED) {
      fallBack(charges);
    } else if (direct != null) {
      answered(charges, direct.charge(router.holder(), charges));
    } else {
      OwnerBatcher.Call call =
          new OwnerBatcher.Call(charges, outcome -> answered(charges, outcome));
      underWay = new Leg(route, charges, call, router.client().nowMicros());
      router.batcherTo(route).send(call);
    }
  }

  void retry() {
    if (parked) {
      parked = false;
      advance();
    }
  }

  void timeOut(long nowMicros) {
    outOfTime = true;
    if (sequel != null) {
      sequel.timeOut(nowMicros);
      return;
    }
    Leg leg = underWay;
    if (leg == null) {
      retry();
      return;
    }
    underWay = null;
    List<Charge> copies =
        leg.charges().stream().map(charge -> charge.again(charge.cost(), charge.mode())).toList();
    leg.call().divert(copies, late -> router.undoLate(copies, late));
    // An owner is not to blame for time that earlier legs used up.
    if (nowMicros - leg.sentMicros() >= router.timeoutMicros() / 2) {
      router.client().discovery().timedOut(leg.route());
    }
    fallBack(leg.charges());
  }

  private void answered(List<Charge> charges, Outcome outcome) {
    underWay = null;
    if (outcome != Outcome.UNAVAILABLE) {
      settle(charges, outcome);
      return;
    }
    router.slots().answered(charges, false);
    // A slot counts as freed once that was sent; the next statement of holdings tells the owner.
    charges.stream().filter(charge -> !HeldSlots.isRelease(charge)).forEach(unsent::add);
    if (!watched) {
      watched = true;
      outOfTime = !router.timeouts().watch(this);
    }
    park();
  }

  private void park() {
    router.client().discovery().hurry();
    if (outOfTime) {
      List<Charge> rest = unsent.stream().filter(charge -> !ChargeOrder.staysHere(charge)).toList();
      unsent.removeAll(rest);
      router.slots().sending(rest);
      fallBack(rest);
    } else {
      parked = true;
      router.timeouts().park(this);
    }
  }

  private void fallBack(List<Charge> charges) {
    guessed = true;
    router.client().meters().fellBack();
    OnLimiterFailure policy = router.client().terms().onFailure();
    boolean inspects = all.stream().allMatch(ChargeTransaction::inspects);
    if (!inspects
        && (policy == OnLimiterFailure.LOCAL || charges.stream().noneMatch(Charges::mayRefuse))) {
      Outcome outcome = router.client().fallback().charge(charges, router.routes().rulesNodes());
      if (outcome == Outcome.PASSED) {
        router.slots().grantedByFallback(charges);
      }
      settle(charges, outcome);
      return;
    }
    router.slots().answered(charges, false);
    if (inspects || policy == OnLimiterFailure.CLOSED) {
      undoThen(Outcome.UNAVAILABLE, List.of());
      return;
    }
    charges.forEach(Charges::answerUnused);
    skipped = Stream.concat(skipped.stream(), charges.stream()).toList();
    advance();
  }

  /** A look-up or a reset, which no stand-in can answer. */
  static boolean inspects(Charge charge) {
    return charge.mode() == Mode.RESET || (charge.mode() == Mode.PEEK && charge.cost() == 0);
  }

  private void settle(List<Charge> charges, Outcome outcome) {
    router.slots().answered(charges, outcome == Outcome.PASSED);
    if (outcome == Outcome.PASSED) {
      passed.addAll(charges);
      advance();
    } else {
      undoThen(Outcome.REFUSED, unsent);
    }
  }

  private void pass() {
    if (passed.isEmpty() && !skipped.isEmpty()) {
      finish(Outcome.UNAVAILABLE);
      return;
    }
    // The caller will free these slots like any others.
    router.slots().sending(skipped);
    router.slots().answered(skipped, true);
    finish(Outcome.PASSED);
  }

  /** The unasked are looked at too: the client must hear of the longest wait, not the first. */
  private void undoThen(Outcome outcome, List<Charge> unasked) {
    List<Charge> looks = new ArrayList<>();
    for (Charge charge : unasked) {
      Charge look = charge.again(charge.cost(), Mode.PEEK);
      Charges.answerUnused(look);
      looks.add(look);
    }
    List<Charge> rest = new ArrayList<>(looks);
    for (Charge charge : passed) {
      if (Charges.spent(charge) > 0) {
        rest.add(charge.refund(0));
        Charges.answerUnspent(charge);
      }
    }
    Counters.Listener then =
        ignored -> {
          for (int i = 0; i < looks.size(); i++) {
            Charges.copyAnswer(looks.get(i), unasked.get(i));
          }
          finish(outcome);
        };
    new ChargeTransaction(router, rest, deadlineMicros, then).carryOnFrom(this);
  }

  /** Past the deadline a refund is still sent, but nobody waits for it. */
  private void carryOnFrom(ChargeTransaction first) {
    if (first.outOfTime) {
      router.post(all.stream().filter(charge -> charge.mode() == Mode.REFUND).toList());
      listener.charged(Outcome.UNAVAILABLE);
    } else {
      first.sequel = this;
      watched = first.watched;
      advance();
    }
  }

  private void finish(Outcome outcome) {
    done = true;
    if (outcome == Outcome.REFUSED && !guessed) {
      router.refusals().remember(all, resetsAtStart);
    }
    listener.charged(outcome);
  }
}
