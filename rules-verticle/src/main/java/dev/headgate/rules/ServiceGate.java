package dev.headgate.rules;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A service's {@code max_concurrent}: a count and a queue, shared by a node's event loops.
 *
 * <p>While nobody waits, joining and leaving only change the count, without the lock. A request
 * that finds no room sets a flag in the same word, and from then until the queue is empty the count
 * changes only under the lock. So no newcomer passes the queue, and a place that is freed is either
 * seen by the request that sets the flag or handed on by the one that leaves.
 */
final class ServiceGate {
  static final int MAX_WAITING = 1024;

  /** The sign bit, so that a flagged word is negative. */
  private static final int QUEUEING = Integer.MIN_VALUE;

  private enum State {
    WAITING,
    INSIDE,
    OUT
  }

  /** The number of requests inside, and {@link #QUEUEING}. */
  private final AtomicInteger word = new AtomicInteger();

  /** The highest priority first, and then in order of arrival. */
  private final NavigableSet<Ticket> waiting =
      new TreeSet<>(
          Comparator.<Ticket>comparingLong(ticket -> -(long) ticket.priority)
              .thenComparingLong(ticket -> ticket.arrival));

  private long arrivals;

  /** As of the latest request to queue. */
  private int capacity;

  /** Runs on any thread, perhaps under the gate's lock: it should only hand work over. */
  interface Verdict {
    void reached(boolean admitted);
  }

  /** One request's place, in the queue or inside. */
  final class Ticket {
    private final int priority;
    private final Verdict verdict;

    /** It leaves {@code WAITING} only under the lock, or before anybody else has the ticket. */
    private final AtomicReference<State> state = new AtomicReference<>(State.WAITING);

    private long arrival;

    private Ticket(int priority, Verdict verdict) {
      this.priority = priority;
      this.verdict = verdict;
    }

    void leave() {
      if (state.get() == State.WAITING) {
        synchronized (ServiceGate.this) {
          if (state.compareAndSet(State.WAITING, State.OUT)) {
            waiting.remove(this);
            unflagIfEmpty();
          }
        }
      }
      if (state.compareAndSet(State.INSIDE, State.OUT)) {
        release();
      }
    }

    private void become(State next) {
      state.set(next);
      verdict.reached(next == State.INSIDE);
    }
  }

  /**
   * A full queue turns away its last request, which may be this one. The capacity comes with each
   * request, since a policy can change.
   */
  Ticket join(int currentCapacity, int priority, Verdict verdict) {
    Ticket ticket = new Ticket(priority, verdict);
    for (int seen = word.get(); seen >= 0 && seen < currentCapacity; seen = word.get()) {
      if (word.compareAndSet(seen, seen + 1)) {
        ticket.become(State.INSIDE);
        return ticket;
      }
    }
    enqueue(ticket, currentCapacity);
    return ticket;
  }

  private synchronized void enqueue(Ticket ticket, int currentCapacity) {
    word.updateAndGet(seen -> seen | QUEUEING);
    capacity = currentCapacity;
    ticket.arrival = arrivals++;
    waiting.add(ticket);
    admitWaiting();
    if (waiting.size() > MAX_WAITING) {
      requireNonNull(waiting.pollLast()).become(State.OUT);
    }
  }

  private void release() {
    for (int seen = word.get(); seen >= 0; seen = word.get()) {
      if (word.compareAndSet(seen, seen - 1)) {
        return;
      }
    }
    synchronized (this) {
      word.decrementAndGet();
      admitWaiting();
    }
  }

  private void admitWaiting() {
    while (!waiting.isEmpty() && (word.get() & ~QUEUEING) < capacity) {
      word.incrementAndGet();
      requireNonNull(waiting.pollFirst()).become(State.INSIDE);
    }
    unflagIfEmpty();
  }

  private void unflagIfEmpty() {
    if (waiting.isEmpty()) {
      word.updateAndGet(seen -> seen & ~QUEUEING);
    }
  }
}
