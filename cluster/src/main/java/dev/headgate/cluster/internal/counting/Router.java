package dev.headgate.cluster.internal.counting;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One event loop's way to the owners. Every charge but a local one is exact here. */
final class Router implements Counters {
  private static final long SLOT_CHECK_MILLIS = 100;
  private static final int CHECKS_PER_STATEMENT = 10;

  private final CountingClient client;
  private final Loop loop;
  private final long holder;
  private final Map<Route, OwnerBatcher> batchers = new HashMap<>();
  private final RememberedRefusals refusals;
  private final HeldSlots slots;
  private final ChargeTimeouts timeouts;
  private Routes known;
  private int slotChecks;

  Router(CountingClient client, Loop loop, long holder) {
    this.client = client;
    this.loop = loop;
    this.holder = holder;
    this.refusals = new RememberedRefusals(loop::nowMicros, client::resets);
    this.slots = new HeldSlots(client.fallback(), this::checkSlotsLater);
    this.timeouts = new ChargeTimeouts(loop, this::routes);
    this.known = client.discovery().routes();
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    Owner direct = soleDirectOwner(charges);
    Outcome outcome = direct == null ? Outcome.UNAVAILABLE : direct.charge(holder, charges);
    if (outcome != Outcome.UNAVAILABLE) {
      listener.charged(outcome);
    } else if (refusals.refuse(charges)) {
      client.meters().remembered();
      listener.charged(Outcome.REFUSED);
    } else {
      new ChargeTransaction(this, charges, loop.nowMicros() + timeoutMicros(), listener).advance();
    }
  }

  /** Charges without anybody waiting to hear. */
  void post(List<Charge> charges) {
    charge(charges, outcome -> {});
  }

  /**
   * Gives back what an owner spent after its caller had stopped waiting, and counted without it.
   */
  void undoLate(List<Charge> charges, Outcome outcome) {
    if (outcome == Outcome.PASSED) {
      post(
          charges.stream()
              .filter(charge -> Charges.spent(charge) > 0 && !Charges.isSlot(charge))
              .map(charge -> charge.refund(0))
              .toList());
    }
  }

  /** The latest routes. A new owner hears of this loop's slots before it gets any charge. */
  Routes routes() {
    Routes latest = client.discovery().routes();
    if (latest != known) {
      known = latest;
      for (Route gone : List.copyOf(batchers.keySet())) {
        if (!latest.limiters().contains(gone)) {
          requireNonNull(batchers.remove(gone)).close();
        }
      }
      if (slots.inUse()) {
        restateSlots();
      }
    }
    return latest;
  }

  OwnerBatcher batcherTo(Route owner) {
    return batchers.computeIfAbsent(owner, route -> new OwnerBatcher(client, loop, route, holder));
  }

  long timeoutMicros() {
    return client.timeoutMicros();
  }

  long holder() {
    return holder;
  }

  CountingClient client() {
    return client;
  }

  RememberedRefusals refusals() {
    return refusals;
  }

  HeldSlots slots() {
    return slots;
  }

  ChargeTimeouts timeouts() {
    return timeouts;
  }

  /** The limiter in this process, if the set needs nothing else. */
  private @Nullable Owner soleDirectOwner(List<Charge> charges) {
    Routes routes = routes();
    Owner direct = null;
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      direct = routes.of(charge.key()).direct();
      if (direct == null || ChargeOrder.staysHere(charge) || Charges.isSlot(charge)) {
        return null;
      }
    }
    return direct;
  }

  private void checkSlotsLater() {
    loop.schedule(
        SLOT_CHECK_MILLIS,
        () -> {
          routes();
          if (++slotChecks % CHECKS_PER_STATEMENT == 0) {
            restateSlots();
            slots.restIfEmpty();
          }
          if (slots.inUse()) {
            checkSlotsLater();
          }
        });
  }

  private void restateSlots() {
    Map<Route, List<Holding>> byOwner =
        slots.holdings().stream()
            .collect(Collectors.groupingBy(holding -> known.of(holding.id().key())));
    for (Route limiter : known.limiters()) {
      List<Holding> holdings = byOwner.getOrDefault(limiter, List.of());
      Owner direct = limiter.direct();
      if (direct != null) {
        direct.restate(holder, holdings);
      } else {
        batcherTo(limiter).restate(holdings);
      }
    }
  }
}
