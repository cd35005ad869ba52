package dev.headgate.rules.report;

import dev.headgate.cluster.events.Allowance;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Series;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.policy.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Counts the events of one series on one event loop, and chooses which to keep in full.
 *
 * <p>All are kept while a budget lasts, and after that a rare client's, from a second budget. The
 * rest is surplus: a random one stands for each of the first few clients, and a few more for all
 * the others. So the weights of the kept events always add up to the count, a flood from a few
 * clients is put down to them exactly, and every other estimate is unbiased.
 */
final class Sampler {
  static final int BURST = 5000;
  private static final int PER_SECOND = 50;
  static final int RARE_BURST = 2000;
  private static final int RARE_PER_SECOND = 100;
  private static final int CLIENTS_APART = 8;
  private static final int FOR_THE_CROWD = 8;

  /** A uniform sample of a stream of unknown length (Vitter's algorithm R). */
  private static final class Reservoir {
    private final Event[] events;
    private long seen;
    private int slot;

    Reservoir(int size) {
      events = new Event[size];
    }

    boolean offer() {
      long place = seen < events.length ? seen : ThreadLocalRandom.current().nextLong(seen + 1);
      seen++;
      slot = (int) place;
      return place < events.length;
    }

    void drainTo(List<Event> sink) {
      int size = (int) Math.min(seen, events.length);
      for (int i = 0; i < size; i++) {
        sink.add(events[i].standingFor(seen / size + (i < seen % size ? 1 : 0)));
      }
      Arrays.fill(events, null);
      seen = 0;
    }
  }

  private final Series series;
  private final @Nullable Hit firstHit;
  private final LongAdder meter;
  private final RareClients rareClients;
  private final Allowance budget = new Allowance(BURST, PER_SECOND);
  private final Allowance rareBudget = new Allowance(RARE_BURST, RARE_PER_SECOND);
  private final List<Event> kept = new ArrayList<>();
  private final Map<IpAddress, Reservoir> surplusByClient = new HashMap<>();
  private final Reservoir surplusOfCrowd = new Reservoir(FOR_THE_CROWD);
  private @Nullable Reservoir chosen;
  private long count;
  private long usedMicros;

  /** For the series of a hit or, without one, of refusals for want of a limiter. */
  Sampler(@Nullable Hit hit, Meters meters, RareClients rareClients) {
    this.firstHit = hit;
    this.series = hit == null ? Reporter.UNAVAILABLE : seriesOf(hit);
    this.meter = meters.counterOf(series);
    this.rareClients = rareClients;
  }

  static Series seriesOf(Hit hit) {
    Rule rule = hit.rule();
    return new Series(
        rule.id(),
        rule.name(),
        rule.service().toString(),
        EventType.of(hit.verdict()),
        Field.word(hit.action()));
  }

  Series series() {
    return series;
  }

  /** Whether another hit of a rule with the same id is of this series. */
  boolean covers(Hit hit) {
    return firstHit != null
        && hit.action() == firstHit.action()
        && EventType.of(hit.verdict()) == series.type()
        && hit.rule().name().equals(series.ruleName())
        && hit.rule().service().equals(firstHit.rule().service());
  }

  boolean isEmpty() {
    return count == 0;
  }

  long usedMicros() {
    return usedMicros;
  }

  /** Counts an event. If this answers true, the event must be given to {@link #keep} next. */
  boolean offer(IpAddress client, long nowMicros) {
    count++;
    meter.increment();
    usedMicros = nowMicros;
    // Asked first, so that those who flood are known by the time the budget is spent.
    boolean rare = rareClients.isRare(client, series.ruleId(), nowMicros);
    if (budget.take(nowMicros) || (rare && rareBudget.take(nowMicros))) {
      chosen = null;
      return true;
    }
    chosen = surplusByClient.get(client);
    if (chosen == null && surplusByClient.size() < CLIENTS_APART) {
      chosen = new Reservoir(1);
      surplusByClient.put(client, chosen);
    } else if (chosen == null) {
      chosen = surplusOfCrowd;
    }
    return chosen.offer();
  }

  /** Whether the event last offered is added to those kept, rather than replacing a sample. */
  boolean isWithinBudget() {
    return chosen == null;
  }

  void keep(Event event) {
    if (chosen == null) {
      kept.add(event);
    } else {
      chosen.events[chosen.slot] = event;
    }
  }

  /** Hands over the kept events, and gives the count of all since the last call. */
  long drainTo(List<Event> sink) {
    sink.addAll(kept);
    kept.clear();
    surplusByClient.values().forEach(reservoir -> reservoir.drainTo(sink));
    surplusByClient.clear();
    chosen = null;
    surplusOfCrowd.drainTo(sink);
    long drained = count;
    count = 0;
    return drained;
  }
}
