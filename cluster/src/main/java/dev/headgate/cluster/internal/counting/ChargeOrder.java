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
import java.util.function.Function;

/** Chooses the next leg of a {@link ChargeTransaction}. */
final class ChargeOrder {
  /** All the charges that go one way. */
  record Leg(Route route, List<Charge> charges) {}

  private ChargeOrder() {}

  static boolean staysHere(Charge charge) {
    return charge.placement().sync() == Sync.LOCAL;
  }

  /** Places with only a client's own keys come first, and those with only common keys last. */
  static Leg next(List<Charge> unsent, Function<Charge, Route> routeOf) {
    if (unsent.size() == 1) {
      return new Leg(routeOf.apply(unsent.get(0)), List.copyOf(unsent));
    }
    Map<Route, List<Charge>> byRoute = new LinkedHashMap<>();
    for (Charge charge : unsent) {
      byRoute.computeIfAbsent(routeOf.apply(charge), route -> new ArrayList<>()).add(charge);
    }
    Map.Entry<Route, List<Charge>> first =
        Collections.min(byRoute.entrySet(), Comparator.comparingInt(leg -> rank(leg.getValue())));
    return new Leg(first.getKey(), first.getValue());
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
}
