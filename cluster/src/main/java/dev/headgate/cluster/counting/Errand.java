package dev.headgate.cluster.counting;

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
final class Errand {
  private final Router router;
  private final List<Charge> all;
  private final Counters.Listener listener;
  private final long deadlineNanos;
  private final long resetsAtStart;
  private final List<Charge> unsent;
  private final List<Charge> passed = new ArrayList<>(2);
  private List<Charge> skipped = List.of();
  private @Nullable Leg underWay;
  private @Nullable Errand sequel;
  private boolean watched;
  private boolean parked;
  private boolean outOfTime;
  private boolean guessed;
  private boolean done;

  private record Leg(Route route, List<Charge> charges, Line.Call call, long sentNanos) {}

  Errand(Router router, List<Charge> charges, long deadlineNanos, Counters.Listener listener) {
    this.router = router;
    this.all = charges;
    this.unsent = new ArrayList<>(charges);
    this.deadlineNanos = deadlineNanos;
    this.listener = listener;
    this.resetsAtStart = router.counting().resets();
  }

  boolean isDone() {
    return done;
  }

  /** True a tick early, so that nobody waits past the deadline. */
  boolean isDue(long nowNanos) {
    return deadlineNanos - nowNanos <= Waiting.TICK_NANOS;
  }

  void advance() {
    if (unsent.isEmpty()) {
      pass();
      return;
    }
    Itinerary.Stop stop = Itinerary.next(unsent, router.routes(), outOfTime, router.timeoutNanos());
    Route route = stop.route();
    if ((route.isRemote() || route == Route.PENDING) && !watched) {
      watched = true;
      if (!router.waiting().watch(this)) {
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
      settle(charges, router.counting().chargeThisNode(charges));
    } else if (route == Route.FAILED) {
      fallBack(charges);
    } else if (direct != null) {
      answered(charges, direct.charge(router.holder(), charges));
    } else {
      Line.Call call = new Line.Call(charges, outcome -> answered(charges, outcome));
      underWay = new Leg(route, charges, call, System.nanoTime());
      router.lineTo(route).send(call);
    }
  }

  void retry() {
    if (parked) {
      parked = false;
      advance();
    }
  }

  void timeOut(long nowNanos) {
    outOfTime = true;
    if (sequel != null) {
      sequel.timeOut(nowNanos);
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
    if (nowNanos - leg.sentNanos() >= router.timeoutNanos() / 2) {
      router.counting().directory().timedOut(leg.route());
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
      outOfTime = !router.waiting().watch(this);
    }
    park();
  }

  private void park() {
    router.counting().directory().hurry();
    if (outOfTime) {
      List<Charge> rest = unsent.stream().filter(charge -> !Itinerary.staysHere(charge)).toList();
      unsent.removeAll(rest);
      router.slots().sending(rest);
      fallBack(rest);
    } else {
      parked = true;
      router.waiting().park(this);
    }
  }

  private void fallBack(List<Charge> charges) {
    guessed = true;
    router.counting().meters().fellBack();
    OnLimiterFailure policy = router.counting().terms().onFailure();
    boolean inspects = all.stream().allMatch(Errand::inspects);
    if (!inspects
        && (policy == OnLimiterFailure.LOCAL || charges.stream().noneMatch(Charges::mayRefuse))) {
      Outcome outcome = router.counting().standIn().charge(charges, router.routes().rulesNodes());
      if (outcome == Outcome.PASSED) {
        router.slots().grantedByStandIn(charges);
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
    new Errand(router, rest, deadlineNanos, then).carryOnFrom(this);
  }

  /** Past the deadline a refund is still sent, but nobody waits for it. */
  private void carryOnFrom(Errand first) {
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
