package dev.headgate.formats.nginx;

import dev.headgate.formats.nginx.Location.Kind;
import dev.headgate.formats.route.Cond;
import dev.headgate.formats.route.FirstMatch;
import dev.headgate.formats.route.FirstMatch.Choice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * nginx's search for a location, as a list in which the first match wins. At each level it takes an
 * exact match; else it searches inside the longest prefix, where an exact match or a pattern is
 * final; else the first pattern, unless that prefix is {@code ^~}; else the innermost prefix.
 */
final class LocationOrder {
  private final List<Choice<Location>> decided = new ArrayList<>();

  /** These stand only if no pattern further out matches. */
  private final List<Choice<Location>> provisional = new ArrayList<>();

  static FirstMatch<Location> of(Location server) {
    FirstMatch<Location> order = new FirstMatch<>();
    new LocationOrder(server).all().forEach(choice -> order.add(choice.when(), choice.value()));
    return order;
  }

  private LocationOrder(Location parent) {
    List<Location> children = parent.children();
    only(children, Kind.EXACT).forEach(exact -> decided.add(new Choice<>(exact.paths(), exact)));
    List<Cond> notLonger = new ArrayList<>();
    List<Cond> withoutPatterns = new ArrayList<>();
    List<Location> prefixes =
        only(children, Kind.PREFIX, Kind.OVERRIDING_PREFIX)
            .sorted(Comparator.comparingInt(prefix -> -prefix.text().length()))
            .toList();
    for (Location prefix : prefixes) {
      LocationOrder inner = new LocationOrder(prefix);
      if (prefix.kind() == Kind.OVERRIDING_PREFIX || !inner.decided.isEmpty()) {
        Cond longest =
            Cond.all(Stream.concat(Stream.of(prefix.paths()), notLonger.stream()).toList());
        addWithin(longest, inner.decided, decided);
        withoutPatterns.add(prefix.kind() == Kind.OVERRIDING_PREFIX ? longest : Cond.FALSE);
      }
      addWithin(prefix.paths(), inner.provisional, provisional);
      notLonger.add(Cond.not(prefix.paths()));
    }
    Cond patternsAreTried = Cond.not(Cond.any(withoutPatterns));
    only(children, Kind.PATTERN)
        .forEach(
            pattern ->
                addWithin(
                    Cond.all(pattern.paths(), patternsAreTried),
                    new LocationOrder(pattern).all(),
                    decided));
    provisional.add(new Choice<>(Cond.TRUE, parent));
  }

  private List<Choice<Location>> all() {
    return Stream.concat(decided.stream(), provisional.stream()).toList();
  }

  private static void addWithin(
      Cond outer, List<Choice<Location>> inner, List<Choice<Location>> to) {
    inner.forEach(choice -> to.add(new Choice<>(Cond.all(outer, choice.when()), choice.value())));
  }

  private static Stream<Location> only(List<Location> locations, Kind... kinds) {
    return locations.stream().filter(each -> List.of(kinds).contains(each.kind()));
  }
}
