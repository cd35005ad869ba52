package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.Sync;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Answers {@code shared} charges from the node's {@link Share}s where they surely fit, and passes
 * the rest on. So only an owner ever refuses, and a refusal's retry time is exact.
 */
final class SharingCounters implements Counters {
  private final Router router;
  private final CountingClient client;
  private final Shares shares;

  SharingCounters(Router router) {
    this.router = router;
    this.client = router.client();
    this.shares = client.shares();
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    for (int i = 0; i < charges.size(); i++) {
      if (isShared(charges.get(i))) {
        chargeShared(charges, listener);
        return;
      }
    }
    router.charge(charges, listener);
  }

  private void chargeShared(List<Charge> charges, Listener listener) {
    long askedMicros = client.nowMicros();
    Map<Charge, Share> reserved = new LinkedHashMap<>();
    List<Charge> asked = new ArrayList<>();
    for (Charge charge : charges) {
      Share share = isShared(charge) ? shares.of(charge) : null;
      if (share != null && mayPassUnasked(charge) && share.reserve(charge, askedMicros)) {
        reserved.put(charge, share);
      } else {
        if (share != null && share.hasUnsent()) {
          shares.handIn(share, router);
        }
        asked.add(charge);
      }
    }
    router.charge(
        asked,
        outcome -> {
          reserved.forEach((charge, share) -> settle(charge, share, outcome == Outcome.PASSED));
          for (Charge charge : asked) {
            boolean ownersWord =
                outcome == Outcome.PASSED || (outcome == Outcome.REFUSED && charge.over());
            if (ownersWord && isShared(charge) && isRemote(charge)) {
              shares.hear(charge, askedMicros);
            }
          }
          listener.charged(outcome);
        });
  }

  private void settle(Charge charge, Share share, boolean passed) {
    long now = client.nowMicros();
    share.settle(Charges.stake(charge), passed, now);
    if (!passed) {
      Charges.answerUnspent(charge);
    } else if (share.isDue(now, TimeUnit.MICROSECONDS.convert(client.terms().readInterval()))) {
      shares.handIn(share, router);
    }
  }

  /**
   * An owner in this process is as quick to ask as a share, and during a fault the policy rules.
   */
  private boolean mayPassUnasked(Charge charge) {
    return charge.cost() > 0
        && charge.mode() != Mode.REFUND
        && charge.mode() != Mode.RESET
        && isRemote(charge);
  }

  private boolean isRemote(Charge charge) {
    return router.routes().of(charge.key()).isRemote();
  }

  private static boolean isShared(Charge charge) {
    return charge.placement().sync() == Sync.SHARED && !Charges.isSlot(charge);
  }
}
