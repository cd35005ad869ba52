package dev.headgate.cluster.internal.counting;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One event loop's way to the owners. Every charge but a local one is exact here. */
final class Router implements Counters {
  private static final long SLOT_CHECK_MILLIS = 100;
  private static final long STATEMENT_MICROS = 1_000_000;

  private final CountingClient client;
  private final Loop loop;
  private final long holder;
  private final Map<Route, OwnerBatcher> batchers = new LinkedHashMap<>();
  private final RememberedRefusals refusals;
  private final HeldSlots slots;
  private final ChargeTimeouts timeouts;
  private Routes known;
  private long restatedMicros;

  Router(CountingClient client, Loop loop, long holder) {
    this.client = client;
    this.loop = loop;
    this.holder = holder;
    this.refusals = new RememberedRefusals(loop::nowMicros, client::resets);
    this.slots = new HeldSlots(client.fallback(), this::checkSlotsLater);
    this.timeouts = new ChargeTimeouts(loop, this::checkTimeouts);
    this.known = client.discovery().routes();
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    client.serveWaitingCharges();
    for (int i = 0; i < charges.size(); i++) {
      if (client.fallback().isOlderThanItsPayment(charges.get(i))) {
        refundTheLatest(charges, i, listener);
        return;
      }
    }
    Owner direct = soleDirectOwner(charges);
    Outcome outcome = Outcome.UNAVAILABLE;
    if (direct != null) {
      outcome = refusesAsSpent(charges) ? Outcome.REFUSED : direct.charge(holder, charges);
    }
    if (outcome != Outcome.UNAVAILABLE) {
      correctLooks(charges);
      listener.charged(outcome);
    } else if (refusals.refuse(charges)) {
      client.meters().remembered();
      listener.charged(Outcome.REFUSED);
    } else {
      new ChargeTransaction(this, charges, listener).advance();
    }
  }

  /** Sends a charge to its owner and nowhere else: there is no retry, timeout or fallback. */
  void sendToOwner(Charge charge, Listener listener) {
    List<Charge> charges = List.of(charge);
    Route route = routes().of(charge.key());
    Owner direct = route.direct();
    if (!route.isRemote()) {
      listener.charged(direct == null ? Outcome.UNAVAILABLE : direct.charge(holder, charges));
      return;
    }
    batcherTo(route)
        .send(
            new OwnerBatcher.Call() {
              @Override
              public List<Charge> charges() {
                return charges;
              }

              @Override
              public void answered(Outcome outcome) {
                listener.charged(outcome);
              }
            });
  }

  /**
   * Refuses a key without asking an owner that may have lost its count, and then answers the whole
   * set.
   */
  boolean refusesAsSpent(List<Charge> charges) {
    boolean refused = false;
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      SpentKey spent = Charges.mayRefuse(charge) ? client.spentKeys().find(charge) : null;
      if (spent != null
          && mayBeLost(charge, spent)
          && spent.answerIfOver(charge, loop.nowMicros())) {
        refused = true;
      } else {
        Charges.answerUnused(charge);
      }
    }
    return refused;
  }

  /** Makes looks at such a key agree with its refusal, for the sake of bans and of operators. */
  void correctLooks(List<Charge> answered) {
    for (int i = 0; i < answered.size(); i++) {
      Charge charge = answered.get(i);
      SpentKey spent = charge.mode() == Mode.PEEK ? client.spentKeys().find(charge) : null;
      if (spent != null && mayBeLost(charge, spent)) {
        spent.correct(charge, loop.nowMicros());
      }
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
    return batchers.computeIfAbsent(
        owner, route -> new OwnerBatcher(client, loop, timeouts, route, holder));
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

  /**
   * Any failover may have come before this node did. But a join alone must not refuse a permit that
   * has just been returned, in case its retraction was missed.
   */
  private boolean mayBeLost(Charge charge, SpentKey spent) {
    return spent.atMicros() < known.failoverMicros(charge.key())
        || (spent.atMicros() < client.startMicros() && !charge.placement().returnable());
  }

  private void refundTheLatest(List<Charge> charges, int index, Listener listener) {
    List<Charge> set = new ArrayList<>(charges);
    set.set(index, charges.get(index).refund(0));
    charge(
        set,
        outcome -> {
          Charges.copyAnswer(set.get(index), charges.get(index));
          listener.charged(outcome);
        });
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

  private void checkTimeouts() {
    routes();
    List.copyOf(batchers.values()).forEach(OwnerBatcher::checkTimeouts);
  }

  private void checkSlotsLater() {
    loop.schedule(
        SLOT_CHECK_MILLIS,
        () -> {
          routes();
          if (loop.nowMicros() - restatedMicros >= STATEMENT_MICROS) {
            restatedMicros = loop.nowMicros();
            restateSlots();
            slots.restIfEmpty();
          }
          if (slots.inUse()) {
            checkSlotsLater();
          }
        });
  }

  /** An owner that is silent is told too: it frees whatever a statement leaves out. */
  private void restateSlots() {
    Map<String, List<Holding>> byOwner =
        slots.holdings().stream()
            .collect(Collectors.groupingBy(holding -> known.lastOwnerOf(holding.id().key())));
    for (Route limiter : known.limiters()) {
      List<Holding> holdings = byOwner.getOrDefault(limiter.memberId(), List.of());
      Owner direct = limiter.direct();
      if (direct != null) {
        direct.restate(holder, holdings);
      } else {
        batcherTo(limiter).restate(holdings);
      }
    }
  }
}
