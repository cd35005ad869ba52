package dev.headgate.admin.events;

import dev.headgate.admin.http.Calls;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Filter;
import dev.headgate.cluster.events.Filter.Attribute;
import dev.headgate.cluster.events.Filter.Operator;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.match.Regex;
import io.vertx.ext.web.RoutingContext;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads what the routes have in common from a query: a range of time, and filters. */
final class Parameters {
  private static final int DEFAULT_HOURS = 24;
  private static final int MAX_HOURS = 1_000_000;
  private static final int MAX_VALUE_CHARS = 2000;
  private static final Instant LATEST = Instant.parse("2200-01-01T00:00:00Z");

  private Parameters() {}

  /**
   * Refuses all but the filters and these others, since a mistyped filter would show everything.
   */
  static Field query(RoutingContext context, String... others) {
    List<String> known = new ArrayList<>(List.of(others));
    for (Attribute attribute : Attribute.values()) {
      known.add(Field.word(attribute));
      known.add(Field.word(attribute) + "_op");
    }
    return Calls.query(context).withOnly(known);
  }

  /** A range that runs up to now is one of whole minutes, for which counts are exact. */
  static Selection selection(Field query, long nowMicros) {
    long present = Times.floor(nowMicros, Times.MINUTE) + Times.MINUTE;
    double hours = query.get("hours").decimal(0, MAX_HOURS).orElse((double) DEFAULT_HOURS);
    long length = Math.max(Times.MINUTE, Math.round(hours * 60) * Times.MINUTE);
    Optional<Long> givenStart = query.get("start").instant().map(Parameters::micros);
    long end =
        query
            .get("end")
            .instant()
            .map(Parameters::micros)
            .orElse(Math.max(present, givenStart.orElse(0L)));
    // wafctl takes no hours to mean all of them.
    long start = givenStart.orElse(hours == 0 ? 0 : Math.max(0, end - length));
    if (start > end) {
      query.get("start").report("must not be later than end");
    }
    return new Selection(start, end, filters(query));
  }

  static List<Filter> filters(Field query) {
    List<Filter> filters = new ArrayList<>();
    for (Attribute attribute : Attribute.values()) {
      String name = Field.word(attribute);
      Operator operator = query.get(name + "_op").choice(Operator.class).orElse(Operator.EQ);
      query
          .get(name)
          .as(value -> checked(new Filter(attribute, operator, value)))
          .ifPresent(filters::add);
    }
    return filters;
  }

  private static Filter checked(Filter filter) {
    if (filter.value().length() > MAX_VALUE_CHARS) {
      throw new IllegalArgumentException("may have at most " + MAX_VALUE_CHARS + " characters");
    }
    if (filter.operator() == Operator.REGEX) {
      Regex.compile(filter.value(), false);
    } else if (filter.operator() != Operator.CONTAINS) {
      if (filter.values().isEmpty()) {
        throw new IllegalArgumentException("needs at least one value");
      }
      if (filter.attribute() == Attribute.EVENT_TYPE) {
        filter.values().forEach(Parameters::checkType);
      }
    }
    return filter;
  }

  private static void checkType(String word) {
    List<String> known = EventType.OF_EVENTS.stream().map(EventType::word).toList();
    if (!known.contains(word)) {
      throw new IllegalArgumentException(
          "unknown type " + Field.quote(word) + "; " + Spelling.hint(word, known));
    }
  }

  private static long micros(Instant instant) {
    Instant sane =
        instant.isBefore(Instant.EPOCH)
            ? Instant.EPOCH
            : instant.isAfter(LATEST) ? LATEST : instant;
    return sane.getEpochSecond() * Times.SECOND + sane.getNano() / 1000;
  }
}
