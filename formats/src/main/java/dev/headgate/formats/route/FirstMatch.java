package dev.headgate.formats.route;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** Choices of which a request takes the first that it meets: locations, handlers, sites. */
public final class FirstMatch<T> {
  /** What a request gets if it meets the condition, and no earlier one. */
  public record Choice<T>(Cond when, T value) {}

  private final List<Choice<T>> choices = new ArrayList<>();

  public void add(Cond when, T value) {
    if (!when.equals(Cond.FALSE)) {
      choices.add(new Choice<>(when, value));
    }
  }

  public List<Choice<T>> choices() {
    return Collections.unmodifiableList(choices);
  }

  /** The requests whose choice is a wanted one. Only unwanted choices have to be ruled out. */
  public Cond where(Predicate<T> wanted) {
    if (choices.stream().allMatch(choice -> wanted.test(choice.value()))) {
      return Cond.any(choices.stream().map(Choice::when).toList());
    }
    List<Cond> ways = new ArrayList<>();
    List<Cond> notEarlier = new ArrayList<>();
    for (Choice<T> choice : choices) {
      if (wanted.test(choice.value())) {
        List<Cond> way = new ArrayList<>(List.of(choice.when()));
        way.addAll(notEarlier);
        ways.add(Cond.all(way));
      } else {
        notEarlier.add(Cond.not(choice.when()));
      }
    }
    return Cond.any(ways);
  }

  /**
   * For each thing that some choice has, the requests that get it.
   *
   * @param things what a choice has, each with the further condition on which it applies there
   */
  public <L> Map<L, Cond> gather(Function<T, Map<L, Cond>> things) {
    Map<L, Set<Cond>> conditions = new LinkedHashMap<>();
    for (Choice<T> choice : choices) {
      things
          .apply(choice.value())
          .forEach(
              (thing, cond) ->
                  conditions.computeIfAbsent(thing, first -> new LinkedHashSet<>()).add(cond));
    }
    Map<L, Cond> gathered = new LinkedHashMap<>();
    conditions.forEach(
        (thing, each) -> {
          List<Cond> ways = new ArrayList<>();
          for (Cond cond : each) {
            Cond there =
                where(
                    value -> {
                      Cond own = things.apply(value).get(thing);
                      return cond.equals(own) || Cond.TRUE.equals(own);
                    });
            ways.add(Cond.all(there, cond));
          }
          gathered.put(thing, Cond.any(ways));
        });
    gathered.values().removeIf(Cond.FALSE::equals);
    return gathered;
  }
}
