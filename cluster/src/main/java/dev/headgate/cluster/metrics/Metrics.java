package dev.headgate.cluster.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.MultiCollector;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A node's meters. Owners keep plain numbers and say here how to read them; they are read on a
 * worker thread at each scrape. Micrometer is loaded by the first scrape, so it costs a start
 * nothing and a request nothing.
 *
 * <p>Names are Prometheus's own, such as {@code headgate_keys_held} or {@code
 * headgate_evictions_total}. Labels are name and value in turn, and must come from a small set.
 * Registering a name and labels again replaces the reader, so a verticle may be redeployed.
 */
public final class Metrics implements AutoCloseable {
  private record Series(String name, List<String> labels) {}

  private final Map<Series, DoubleSupplier> readers = new ConcurrentHashMap<>();
  private final Queue<Consumer<PrometheusMeterRegistry>> unregistered =
      new ConcurrentLinkedQueue<>();
  private @Nullable PrometheusMeterRegistry registry;

  /** A number that goes up and down. */
  public void gauge(String name, String help, DoubleSupplier reader, String... labels) {
    Series series = new Series(name, List.of(labels));
    if (readers.put(series, reader) == null) {
      unregistered.add(
          meters ->
              Gauge.builder(name, this, metrics -> metrics.read(series))
                  .description(help)
                  .tags(labels)
                  .register(meters));
    }
  }

  /** A number that only grows. Its name ends in {@code _total}. */
  public void counter(String name, String help, DoubleSupplier reader, String... labels) {
    Series series = new Series(name, List.of(labels));
    if (readers.put(series, reader) == null) {
      unregistered.add(
          meters ->
              FunctionCounter.builder(name, this, metrics -> metrics.read(series))
                  .description(help)
                  .tags(labels)
                  .register(meters));
    }
  }

  /** Gives Micrometer's registry to a binder before the next scrape. */
  public void bind(MeterBinder binder) {
    unregistered.add(binder::bindTo);
  }

  /** For histograms, and for series that come and go with the policy. */
  public void collect(MultiCollector collector) {
    unregistered.add(meters -> meters.getPrometheusRegistry().register(collector));
  }

  /** The sum of a gauge or counter over all its labels; 0 if this node has none of that name. */
  public double sum(String name) {
    return readers.keySet().stream()
        .filter(series -> series.name().equals(name))
        .mapToDouble(this::read)
        .sum();
  }

  /** Everything, in Prometheus's text format. This blocks. */
  public synchronized String scrape() {
    if (registry == null) {
      registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    }
    for (var next = unregistered.poll(); next != null; next = unregistered.poll()) {
      next.accept(registry);
    }
    return registry.scrape();
  }

  @Override
  public synchronized void close() {
    if (registry != null) {
      registry.close();
    }
  }

  private double read(Series series) {
    return readers.getOrDefault(series, () -> Double.NaN).getAsDouble();
  }
}
