package dev.headgate.rules;

import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A service's {@code max_concurrent}: a count and a queue, shared by a node's event loops. */
final class ServiceGate {
  static final int MAX_WAITING = 1024;

  /** In order of arrival. */
  private final Set<Ticket> waiting = new LinkedHashSet<>();

  private int capacity;
  private int inside;

  /** One request's place, in the queue or inside. */
  final class Ticket {
    private @Nullable Runnable onAdmitted;
    private boolean admitted;

    /** The action runs on any thread, under the gate's lock: it should only hand work over. */
    void whenAdmitted(Runnable action) {
      synchronized (ServiceGate.this) {
        onAdmitted = action;
        if (admitted) {
          action.run();
        }
      }
    }

    void leave() {
      synchronized (ServiceGate.this) {
        if (admitted) {
          admitted = false;
          inside--;
          admitWaiting();
        } else {
          waiting.remove(this);
        }
      }
    }
  }

  /** Null if the queue is full. The capacity comes with each request, since a policy can change. */
  synchronized @Nullable Ticket join(int currentCapacity) {
    capacity = currentCapacity;
    admitWaiting();
    if (waiting.size() >= MAX_WAITING) {
      return null;
    }
    Ticket ticket = new Ticket();
    waiting.add(ticket);
    admitWaiting();
    return ticket;
  }

  private void admitWaiting() {
    Iterator<Ticket> queue = waiting.iterator();
    while (inside < capacity && queue.hasNext()) {
      Ticket next = queue.next();
      queue.remove();
      inside++;
      next.admitted = true;
      if (next.onAdmitted != null) {
        next.onAdmitted.run();
      }
    }
  }
}
