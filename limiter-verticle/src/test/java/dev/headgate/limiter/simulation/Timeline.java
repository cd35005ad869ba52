package dev.headgate.limiter.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A run's virtual time, its one source of chance, and what has happened in it. */
final class Timeline {
  static final long MILLI = 1_000;
  static final long SECOND = 1_000_000;

  private record Event(long micros, long order, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return micros == other.micros
          ? Long.compare(order, other.order)
          : Long.compare(micros, other.micros);
    }
  }

  /** The subject is a client's key, or 0 for what concerns them all. */
  private record Entry(long micros, long subject, Supplier<String> text) {}

  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private final List<Entry> history = new ArrayList<>();
  private final SplittableRandom random;
  private long nowMicros;
  private long scheduled;
  private String violation;

  Timeline(long seed) {
    random = new SplittableRandom(seed);
  }

  long now() {
    return nowMicros;
  }

  long between(long least, long most) {
    return random.nextLong(least, most + 1);
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  void after(long micros, Runnable action) {
    events.add(new Event(nowMicros + micros, scheduled++, action));
  }

  /** Stops at the step that breaks a promise. */
  void run(long micros) {
    long end = nowMicros + micros;
    while (violation == null && !events.isEmpty() && events.element().micros() <= end) {
      Event next = events.remove();
      nowMicros = next.micros();
      next.action().run();
    }
    if (violation != null) {
      throw new AssertionError(violation);
    }
    nowMicros = end;
  }

  void note(String text) {
    note(0, () -> text);
  }

  void note(long subject, Supplier<String> text) {
    history.add(new Entry(nowMicros, subject, text));
  }

  /** Does not throw, since the code under test might catch that. */
  void require(boolean holds, long subject, String promise) {
    if (!holds && violation == null) {
      violation = "broken: " + promise + "\n" + historyOf(subject);
    }
  }

  /** Every fault, and the last that happened to one key. */
  String historyOf(long subject) {
    List<Entry> own = history.stream().filter(entry -> entry.subject() == subject).toList();
    long since = own.size() > 25 ? own.get(own.size() - 25).micros() : 0;
    return history.stream()
        .filter(e -> e.subject() == 0 || (e.subject() == subject && e.micros() >= since))
        .map(entry -> "%9.3f s  %s".formatted(entry.micros() / 1e6, entry.text().get()))
        .collect(Collectors.joining("\n"));
  }

  /** Two runs that differ at all are unlikely to agree on this. */
  long steps() {
    return scheduled;
  }
}
