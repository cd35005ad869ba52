package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.internal.bus.CoalescingTimer;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.engine.policy.Global.Distribution;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Hands in to the owners what this node has counted for them: shared counts and the fallback's. It
 * runs on the bus's loop, and only while there is something to hand in.
 */
final class HandIn {
  private static final long PAYMENT_MILLIS = 20;
  private static final int PAYMENTS_PER_ROUND = 2_000;
  private static final long MIN_SWEEP_MILLIS = 100;
  private static final long MAX_SWEEP_MILLIS = 1_000;

  private final CountingClient client;
  private final Loop home;
  private final Executor worker;
  private final CoalescingTimer payments;
  private final AtomicBoolean sweepIsDue = new AtomicBoolean();

  HandIn(CountingClient client, Loop home, Executor worker) {
    this.client = client;
    this.home = home;
    this.worker = worker;
    this.payments = new CoalescingTimer(home, PAYMENT_MILLIS, this::payDebts);
  }

  /** For any thread. */
  void payDebtsSoon() {
    payments.arm();
  }

  void payDebts() {
    if (pay(PAYMENTS_PER_ROUND).size() == PAYMENTS_PER_ROUND) {
      payments.arm();
    }
  }

  /** For any thread. A sweep visits every share, so it comes only as often as it must. */
  void sweepSharesSoon() {
    if (sweepIsDue.compareAndSet(false, true)) {
      long quarter = client.terms().writeInterval().toMillis() / 4;
      long delayMillis = Math.max(MIN_SWEEP_MILLIS, Math.min(MAX_SWEEP_MILLIS, quarter));
      home.schedule(delayMillis, () -> sweepShares(delayMillis));
    }
  }

  Future<?> everything() {
    return handInShares(Duration.ZERO, null).compose(done -> Future.join(pay(Integer.MAX_VALUE)));
  }

  private void sweepShares(long delayMillis) {
    Distribution terms = client.terms();
    handInShares(terms.writeInterval().minusMillis(delayMillis), terms.purgeAge())
        .onComplete(
            done -> {
              sweepIsDue.set(false);
              if (!client.shares().isEmpty()) {
                sweepSharesSoon();
              }
            });
  }

  private Future<?> handInShares(Duration unsentFor, @Nullable Duration purgeAge) {
    Shares shares = client.shares();
    Router router = client.routerOf(home);
    Promise<List<Share>> swept = Promise.promise();
    worker.execute(
        () -> {
          List<Share> due = shares.sweep(unsentFor, purgeAge);
          home.execute(() -> swept.complete(due));
        });
    return swept
        .future()
        .compose(
            due -> Future.join(due.stream().map(share -> shares.handIn(share, router)).toList()));
  }

  private List<Future<Void>> pay(int atMost) {
    Router router = client.routerOf(home);
    LocalFallback fallback = client.fallback();
    List<Future<Void>> paid = new ArrayList<>();
    for (LocalFallback.Payment payment : fallback.takePayments(router.routes(), atMost)) {
      Promise<Void> answered = Promise.promise();
      paid.add(answered.future());
      router.sendToOwner(
          payment.charge(),
          outcome -> {
            fallback.paid(payment, outcome);
            answered.complete();
          });
    }
    return paid;
  }
}
