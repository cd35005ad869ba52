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

/**
 * One set of charges on its way round the places that count them, one leg after another. If a leg
 * refuses, what the earlier ones spent is refunded before the caller hears. A client's own keys go
 * first, so that a refused flood never holds permits that others share.
 *
 * <p>It waits for an owner for as long as that one is alive, and for a partition that is changing
 * hands until its timeout.
 */
final class ChargeTransaction {
  private final Router router;
  private final CountingClient client;
  private final List<Charge> all;
  private final Counters.Listener listener;
  private final long resetsAtStart;
  private final List<Charge> unsent;
  private final List<Charge> passed = new ArrayList<>(2);
  private List<Charge> skipped = List.of();
  private long deadlineMicros;
  private boolean waiting;
  private boolean overloaded;
  private boolean fellBack;

  ChargeTransaction(Router router, List<Charge> charges, Counters.Listener listener) {
    this.router = router;
    this.client = router.client();
    this.all = charges;
    this.unsent = new ArrayList<>(charges);
    this.listener = listener;
    this.resetsAtStart = client.resets();
    this.deadlineMicros = router.timeouts().awakeMicros() + client.timeoutMicros();
  }

  /** A look-up or a reset, which no fallback can answer. */
  static boolean inspects(Charge charge) {
    return charge.mode() == Mode.RESET || (charge.mode() == Mode.PEEK && charge.cost() == 0);
  }

  void advance() {
    if (unsent.isEmpty()) {
      pass();
      return;
    }
    Routes routes = router.routes();
    ChargeOrder.Leg leg = ChargeOrder.next(unsent, charge -> routeOf(charge, routes));
    Route route = leg.route();
    if ((route.isRemote() || route == Route.PENDING) && !mayWait()) {
      advance();
      return;
    }
    if (route == Route.PENDING) {
      park();
      return;
    }
    List<Charge> charges = leg.charges();
    unsent.removeAll(charges);
    router.slots().sending(charges);
    Owner direct = route.direct();
    if (route == Route.THIS_NODE) {
      settle(charges, client.chargeThisNode(charges));
    } else if (route == Route.FAILED) {
      fallBack(charges);
    } else if (router.refusesAsSpent(charges)) {
      settle(charges, Outcome.REFUSED);
    } else if (direct != null) {
      answered(charges, direct.charge(router.holder(), charges));
    } else {
      router.batcherTo(route).send(new RemoteCall(charges));
    }
  }

  private Route routeOf(Charge charge, Routes routes) {
    if (ChargeOrder.staysHere(charge)) {
      return Route.THIS_NODE;
    }
    Route route = routes.of(charge.key());
    if (route == Route.PENDING) {
      long now = client.nowMicros();
      boolean overdue = now - routes.servedUntilMicros(charge.key(), now) > client.timeoutMicros();
      return overdue || isOutOfTime() ? Route.FAILED : route;
    }
    return overloaded && route.isRemote() ? Route.FAILED : route;
  }

  private boolean mayWait() {
    if (!waiting && !overloaded) {
      waiting = router.timeouts().enter();
      overloaded = !waiting;
    }
    return waiting;
  }

  /** True a tick early, so that nobody waits past the deadline. */
  private boolean isOutOfTime() {
    return overloaded
        || deadlineMicros - router.timeouts().awakeMicros() <= ChargeTimeouts.TICK_MICROS;
  }

  private void park() {
    client.discovery().hurry();
    router.timeouts().park(this::advance);
  }

  private void answered(List<Charge> charges, Outcome outcome) {
    if (outcome != Outcome.UNAVAILABLE) {
      settle(charges, outcome);
    } else if (!mayWait() || isOutOfTime()) {
      client.discovery().hurry();
      fallBack(charges);
    } else {
      router.slots().answered(charges, false);
      // A slot counts as freed once that was sent; the next statement of holdings tells the owner.
      charges.stream().filter(charge -> !HeldSlots.isRelease(charge)).forEach(unsent::add);
      park();
    }
  }

  private void fallBack(List<Charge> charges) {
    fellBack = true;
    client.meters().fellBack();
    OnLimiterFailure policy = client.terms().onFailure();
    boolean inspects = all.stream().allMatch(ChargeTransaction::inspects);
    if (!inspects
        && (policy == OnLimiterFailure.LOCAL || charges.stream().noneMatch(Charges::mayRefuse))) {
      Outcome outcome = client.fallback().charge(charges, router.routes());
      if (outcome == Outcome.PASSED) {
        router.slots().grantedByFallback(charges);
      }
      settle(charges, outcome);
      return;
    }
    router.slots().answered(charges, false);
    if (inspects || policy == OnLimiterFailure.CLOSED) {
      rollBack(Outcome.UNAVAILABLE, List.of());
      return;
    }
    charges.forEach(Charge::skip);
    skipped = Stream.concat(skipped.stream(), charges.stream()).toList();
    advance();
  }

  private void settle(List<Charge> charges, Outcome outcome) {
    router.slots().answered(charges, outcome == Outcome.PASSED);
    if (outcome == Outcome.PASSED) {
      router.correctLooks(charges);
      passed.addAll(charges);
      advance();
    } else {
      rollBack(Outcome.REFUSED, unsent);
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
  private void rollBack(Outcome outcome, List<Charge> unasked) {
    List<Charge> refunds = new ArrayList<>();
    for (Charge charge : passed) {
      if (Charges.spent(charge) > 0) {
        refunds.add(charge.refund(0));
        Charges.answerUnspent(charge);
      }
    }
    List<Charge> refusing = all.stream().filter(c -> c.refuses() && !unasked.contains(c)).toList();
    lookAt(
        unasked,
        refunds,
        () -> {
          // A later leg that is spent rolls others back, whose permits may be what refused this
          // one.
          boolean contested = unasked.stream().anyMatch(Charge::refuses);
          lookAt(contested ? refusing : List.of(), List.of(), () -> finish(outcome));
        });
  }

  /** Renews the answers of some charges, and sends others along. */
  private void lookAt(List<Charge> charges, List<Charge> along, Runnable then) {
    List<Charge> looks = charges.stream().map(one -> one.again(one.cost(), Mode.PEEK)).toList();
    looks.forEach(Charges::answerUnused);
    List<Charge> set = Stream.concat(looks.stream(), along.stream()).toList();
    if (set.isEmpty()) {
      then.run();
      return;
    }
    ChargeTransaction sequel =
        new ChargeTransaction(
            router,
            set,
            outcome -> {
              for (int i = 0; i < looks.size(); i++) {
                Charges.copyAnswer(looks.get(i), charges.get(i));
              }
              then.run();
            });
    sequel.deadlineMicros = deadlineMicros;
    sequel.advance();
  }

  private void finish(Outcome outcome) {
    if (waiting) {
      router.timeouts().leave();
    }
    if (outcome == Outcome.REFUSED && !fellBack) {
      router.refusals().remember(all, resetsAtStart);
    }
    listener.charged(outcome);
  }

  private final class RemoteCall implements OwnerBatcher.Call {
    private List<Charge> charges;
    private boolean late;

    RemoteCall(List<Charge> charges) {
      this.charges = charges;
    }

    @Override
    public List<Charge> charges() {
      return charges;
    }

    @Override
    public void answered(Outcome outcome) {
      if (late) {
        client.fallback().answeredLate(charges, outcome);
      } else {
        client.fallback().answered(charges, outcome);
        ChargeTransaction.this.answered(charges, outcome);
      }
    }

    /** A late answer goes into copies, which the caller never sees. */
    @Override
    public void timedOut() {
      List<Charge> callers = charges;
      charges = callers.stream().map(charge -> charge.again(charge.cost(), charge.mode())).toList();
      late = true;
      deadlineMicros = 0;
      fallBack(callers);
    }
  }
}
