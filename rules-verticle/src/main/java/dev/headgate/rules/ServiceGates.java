package dev.headgate.rules;

import static java.util.stream.Collectors.toSet;

import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Service;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A node's gates by host, so that requests in flight still count after the policy changes. */
final class ServiceGates {
  private final Map<HostPattern, ServiceGate> gates = new ConcurrentHashMap<>();

  ServiceGate of(Service service) {
    return gates.computeIfAbsent(service.host(), host -> new ServiceGate());
  }

  void keepOnly(List<Service> services) {
    gates.keySet().retainAll(services.stream().map(Service::host).collect(toSet()));
  }
}
