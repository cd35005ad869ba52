package dev.headgate.cluster;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** What the roles of one process offer each other, for calls too frequent for the bus. */
public final class Services {
  private final Map<Class<?>, Object> byType = new ConcurrentHashMap<>();

  public <T> void provide(Class<T> type, T service) {
    byType.put(type, service);
  }

  public <T> Optional<T> find(Class<T> type) {
    return Optional.ofNullable(type.cast(byType.get(type)));
  }
}
