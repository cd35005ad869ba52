package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.membership.Cluster;
import io.vertx.core.json.JsonObject;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The nodes that dropped out without a goodbye. A crash looks like a split, so any of them may
 * still be serving. They go by name, since a restart changes the id.
 */
final class MissingNodes {
  static final int MAX_NAMES = 256;

  private final LongSupplier nanos;
  private final Map<String, Long> untilNanos = new TreeMap<>();

  MissingNodes(LongSupplier nanos) {
    this.nanos = nanos;
  }

  synchronized void vanished(String name) {
    add(name, Cluster.MISSING_FOR.toNanos());
  }

  synchronized void present(Collection<String> names) {
    names.forEach(untilNanos::remove);
  }

  synchronized List<String> names() {
    expire();
    return List.copyOf(untilNanos.keySet());
  }

  /** The milliseconds that each name has left, so that the nodes' clocks need not agree. */
  synchronized JsonObject toJson() {
    expire();
    JsonObject json = new JsonObject();
    untilNanos.forEach(
        (name, until) -> json.put(name, TimeUnit.NANOSECONDS.toMillis(until - nanos.getAsLong())));
    return json;
  }

  synchronized void addAll(JsonObject json) {
    json.fieldNames().forEach(name -> add(name, TimeUnit.MILLISECONDS.toNanos(json.getLong(name))));
  }

  /** With the table full a deploy is partial anyway, so the oldest name can go. */
  private void add(String name, long forNanos) {
    untilNanos.put(name, nanos.getAsLong() + forNanos);
    if (untilNanos.size() > MAX_NAMES) {
      untilNanos.remove(
          Collections.min(untilNanos.entrySet(), Map.Entry.comparingByValue()).getKey());
    }
  }

  private void expire() {
    long now = nanos.getAsLong();
    untilNanos.values().removeIf(until -> until - now <= 0);
  }
}
