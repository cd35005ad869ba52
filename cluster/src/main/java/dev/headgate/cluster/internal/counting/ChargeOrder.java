package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Charges;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Sync;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Chooses the next leg of an {@link ChargeTransaction}. */
final class ChargeOrder {
  /** All the charges that go one way. */
  record Stop(Route route, List<Charge> charges) {}

  private ChargeOrder() {}

  static boolean staysHere(Charge charge) {
    return charge.placement().sync() == Sync.LOCAL;
  }

  /** Places with only a client's own keys come first, and those with only common keys last. */
  static Stop next(
      List<Charge> unsent, Routes routes, boolean outOfTime, long nowMicros, long timeoutMicros) {
    if (unsent.size() == 1) {
      return new Stop(
          routeOf(unsent.get(0), routes, outOfTime, nowMicros, timeoutMicros), List.copyOf(unsent));
    }
    Map<Route, List<Charge>> byRoute = new LinkedHashMap<>();
    for (Charge charge : unsent) {
      byRoute
          .computeIfAbsent(
              routeOf(charge, routes, outOfTime, nowMicros, timeoutMicros),
              route -> new ArrayList<>())
          .add(charge);
    }
    Map.Entry<Route, List<Charge>> first =
        Collections.min(byRoute.entrySet(), Comparator.comparingInt(stop -> rank(stop.getValue())));
    return new Stop(first.getKey(), first.getValue());
  }

  private static int rank(List<Charge> charges) {
    boolean own = false;
    boolean common = false;
    for (Charge charge : charges) {
      common |= charge.placement().common();
      own |= !charge.placement().common() && Charges.mayRefuse(charge);
    }
    return (common ? 2 : 0) + (own ? 0 : 1);
  }

  private static Route routeOf(
      Charge charge, Routes routes, boolean outOfTime, long nowMicros, long timeoutMicros) {
    if (staysHere(charge)) {
      return Route.THIS_NODE;
    }
    Route route = routes.of(charge.key());
    if (route == Route.PENDING) {
      boolean overdue = nowMicros - routes.unservedSinceMicros(charge.key()) > timeoutMicros;
      return outOfTime || overdue ? Route.FAILED : route;
    }
    return outOfTime && route.isRemote() ? Route.FAILED : route;
  }
}
