package dev.headgate.cluster.counting;

import static java.util.Objects.requireNonNull;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.cluster.counting.wire.Holding;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import io.vertx.core.Context;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One event loop's way to the owners. Every charge but a local one is exact here. */
final class Router implements Counters {
  private static final long SLOT_CHECK_MILLIS = 100;
  private static final int CHECKS_PER_STATEMENT = 10;

  private final Counting counting;
  private final Context context;
  private final long holder = ThreadLocalRandom.current().nextLong();
  private final Map<Route, Line> lines = new HashMap<>();
  private final RememberedRefusals refusals;
  private final HeldSlots slots;
  private final Waiting waiting;
  private Routes known;
  private int slotChecks;

  Router(Counting counting, Context context) {
    this.counting = counting;
    this.context = context;
    this.refusals = new RememberedRefusals(counting.clockMicros(), counting::resets);
    this.slots = new HeldSlots(counting.standIn(), this::checkSlotsLater);
    this.waiting = new Waiting(context.owner(), this::routes);
    this.known = counting.directory().routes();
  }

  @Override
  public void charge(List<Charge> charges, Listener listener) {
    Owner direct = soleDirectOwner(charges);
    Outcome outcome = direct == null ? Outcome.UNAVAILABLE : direct.charge(holder, charges);
    if (outcome != Outcome.UNAVAILABLE) {
      listener.charged(outcome);
    } else if (refusals.refuse(charges)) {
      counting.meters().remembered();
      listener.charged(Outcome.REFUSED);
    } else {
      new Errand(this, charges, System.nanoTime() + timeoutNanos(), listener).advance();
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
    Routes latest = counting.directory().routes();
    if (latest != known) {
      known = latest;
      for (Route gone : List.copyOf(lines.keySet())) {
        if (!latest.limiters().contains(gone)) {
          requireNonNull(lines.remove(gone)).close();
        }
      }
      if (slots.inUse()) {
        restateSlots();
      }
    }
    return latest;
  }

  Line lineTo(Route owner) {
    return lines.computeIfAbsent(owner, route -> new Line(counting, context, route, holder));
  }

  long timeoutNanos() {
    return counting.timeoutNanos();
  }

  long holder() {
    return holder;
  }

  Counting counting() {
    return counting;
  }

  RememberedRefusals refusals() {
    return refusals;
  }

  HeldSlots slots() {
    return slots;
  }

  Waiting waiting() {
    return waiting;
  }

  /** The limiter in this process, if the set needs nothing else. */
  private @Nullable Owner soleDirectOwner(List<Charge> charges) {
    Routes routes = routes();
    Owner direct = null;
    for (int i = 0; i < charges.size(); i++) {
      Charge charge = charges.get(i);
      direct = routes.of(charge.key()).direct();
      if (direct == null || Itinerary.staysHere(charge) || Charges.isSlot(charge)) {
        return null;
      }
    }
    return direct;
  }

  private void checkSlotsLater() {
    context
        .owner()
        .setTimer(
            SLOT_CHECK_MILLIS,
            due -> {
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
        lineTo(limiter).restate(holdings);
      }
    }
  }
}
