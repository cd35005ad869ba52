package dev.headgate.engine.ruleset;

import static java.util.Objects.requireNonNull;

import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Spelling;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads a rule set's limits, and finds them by name. */
final class LimiterReader {
  private static final int DEFAULT_SYNC_STEPS = 4;
  private static final int MAX_BURST_CHAIN = 8;
  private static final Pattern MONTHS_OR_YEARS =
      Pattern.compile("(?<![\\d.])(\\d{1,4})([My])(?![A-Za-z])");

  private final Map<String, Field> written;
  private final boolean distributed;
  private final Map<String, Limiter> limiters = new HashMap<>();
  private final Set<String> unused;
  private final Set<String> beingRead = new HashSet<>();

  LimiterReader(Field section, boolean distributed) {
    this.written = section.members();
    this.distributed = distributed;
    this.unused = new LinkedHashSet<>(written.keySet());
    written.forEach(this::limiter);
  }

  /** The limiter that a field names. */
  Optional<Limiter> find(Field reference) {
    return reference
        .text()
        .flatMap(
            name -> {
              Field definition = written.get(name);
              if (definition == null) {
                reference.report(
                    "there is no limit "
                        + Field.quote(name)
                        + "; "
                        + Spelling.hint(name, written.keySet()));
                return Optional.empty();
              }
              if (beingRead.contains(name) || beingRead.size() > MAX_BURST_CHAIN) {
                reference.report(
                    "bursts must not lead back to their own limit, nor through more than "
                        + MAX_BURST_CHAIN
                        + " others");
                return Optional.empty();
              }
              unused.remove(name);
              return Optional.of(limiter(name, definition));
            });
  }

  Map<String, Limiter> all() {
    return Map.copyOf(limiters);
  }

  List<Field> unused() {
    return unused.stream().map(name -> requireNonNull(written.get(name))).toList();
  }

  private Limiter limiter(String name, Field definition) {
    Limiter limiter = limiters.get(name);
    if (limiter == null) {
      beingRead.add(name);
      limiter = read(name, definition);
      beingRead.remove(name);
      limiters.put(name, limiter);
    }
    return limiter;
  }

  private Limiter read(String name, Field limit) {
    limit.withOnly(
        "name",
        "info",
        "interval",
        "limit",
        "sync-steps",
        "sync_steps",
        "burst",
        "burst-expire",
        "burst_expire");
    Syntax.checkName(limit, name);
    Field expire = Syntax.either(limit, "burst-expire", "burst_expire");
    if (!limit.get("burst").isPresent()) {
      expire.forbid("needs a burst");
    }
    return Limiter.of(
        name,
        limit
            .get("limit")
            .required("write how many are allowed in the interval")
            .whole(1, 1_000_000_000)
            .orElse(1L),
        interval(limit.get("interval").required("write seconds, or a time such as 1h"))
            .orElse(Duration.ofSeconds(1)),
        Syntax.either(limit, "sync-steps", "sync_steps")
            .integer(0, 1_000_000_000)
            .orElse(distributed ? DEFAULT_SYNC_STEPS : 0),
        find(limit.get("burst")).orElse(null),
        interval(expire).orElse(Duration.ZERO));
  }

  /** Seconds, or a time as nginx writes it, where a month has 30 days. */
  private static Optional<Duration> interval(Field field) {
    return field.as(
        text -> {
          String inDays =
              MONTHS_OR_YEARS
                  .matcher(text)
                  .replaceAll(
                      part ->
                          Integer.parseInt(part.group(1)) * (part.group(2).equals("M") ? 30 : 365)
                              + "d");
          Duration interval = Durations.parse(text.matches("[\\d.]+") ? text + "s" : inDays);
          if (interval.isZero()) {
            throw new IllegalArgumentException("must be more than zero");
          }
          return interval;
        });
  }
}
