package dev.headgate.rules;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;

/** A service's {@code max_concurrent}: a count and a queue, shared by a node's event loops. */
final class ServiceGate {
  static final int MAX_WAITING = 1024;

  private enum State {
    WAITING,
    INSIDE,
    OUT
  }

  /** The highest priority first, and then in order of arrival. */
  private final NavigableSet<Ticket> waiting =
      new TreeSet<>(
          Comparator.<Ticket>comparingLong(ticket -> -(long) ticket.priority)
              .thenComparingLong(ticket -> ticket.arrival));

  private long arrivals;
  private int capacity;
  private int inside;

  /** Runs on any thread, under the gate's lock: it should only hand work over. */
  interface Verdict {
    void reached(boolean admitted);
  }

  /** One request's place, in the queue or inside. */
  final class Ticket {
    private final long arrival = arrivals++;
    private final int priority;
    private final Verdict verdict;
    private State state = State.WAITING;

    private Ticket(int priority, Verdict verdict) {
      this.priority = priority;
      this.verdict = verdict;
    }

    void leave() {
      synchronized (ServiceGate.this) {
        if (state == State.INSIDE) {
          inside--;
          admitWaiting();
        } else {
          waiting.remove(this);
        }
        state = State.OUT;
      }
    }

    private void become(State next) {
      state = next;
      verdict.reached(next == State.INSIDE);
    }
  }

  /**
   * A full queue turns away its last request, which may be this one. The capacity comes with each
   * request, since a policy can change.
   */
  synchronized Ticket join(int currentCapacity, int priority, Verdict verdict) {
    capacity = currentCapacity;
    Ticket ticket = new Ticket(priority, verdict);
    waiting.add(ticket);
    admitWaiting();
    if (waiting.size() > MAX_WAITING) {
      requireNonNull(waiting.pollLast()).become(State.OUT);
    }
    return ticket;
  }

  private void admitWaiting() {
    while (inside < capacity && !waiting.isEmpty()) {
      inside++;
      requireNonNull(waiting.pollFirst()).become(State.INSIDE);
    }
  }
}
