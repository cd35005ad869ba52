package dev.headgate.engine.decision;

import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Service;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Picks the most specific service for a host. */
final class Routes {
  private final Map<String, Service> exact = new HashMap<>();
  private final List<Service> wildcards = new ArrayList<>();

  Routes(List<Service> services) {
    for (Service service : services) {
      if (service.host().kind() == HostPattern.Kind.EXACT) {
        exact.put(service.host().name(), service);
      } else {
        wildcards.add(service);
      }
    }
    wildcards.sort(Comparator.comparingInt(service -> -service.host().specificity()));
  }

  @Nullable Service find(String host) {
    Service named = exact.get(host);
    if (named != null) {
      return named;
    }
    for (Service service : wildcards) {
      if (service.host().matches(host)) {
        return service;
      }
    }
    return null;
  }
}
