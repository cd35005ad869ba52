package dev.headgate.engine.lint;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.decision.Simulation;
import dev.headgate.engine.match.Analysis;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.policy.SampleRequest;
import dev.headgate.engine.policy.Service;
import java.net.URI;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds rules for one host that a client escapes by naming another. Most upstreams answer whatever
 * the {@code Host} header says, so a rule guards one only if every way to it is covered.
 */
final class HostBypass {
  private static final String UNROUTED = "unrouted.invalid";
  private static final List<URI> NODE_UPSTREAM = List.of(URI.create("node:upstream"));

  private final Policy policy;
  private final CompiledPolicy compiled;

  /** One host for each way to an upstream that no rule closes outright. */
  private final List<String> openHosts;

  HostBypass(Policy policy, Instant now) {
    this.policy = policy;
    this.compiled = CompiledPolicy.of(policy, KeyHasher.random());
    this.openHosts =
        Stream.concat(
                policy.services().stream().map(service -> sample(service.host())),
                Stream.of(UNROUTED))
            .filter(
                host -> {
                  SampleRequest probe =
                      SampleRequest.of(
                          "GET", "http://" + host, List.of(), SampleRequest.DEFAULT_PEER);
                  Hit refusal =
                      new Simulation(10_000)
                          .decide(compiled, compiled.request(probe), now.toEpochMilli())
                          .refusedBy();
                  return refusal == null || refusal.rule().quota() != null;
                })
            .toList();
  }

  Optional<String> of(Rule rule) {
    if (!rule.action().refuses()) {
      return Optional.empty();
    }
    if (rule.service().isAny()) {
      boolean everyHostMeets =
          openHosts.contains(UNROUTED)
              && openHosts.stream().map(this::upstreams).distinct().count() == 1;
      return everyHostMeets && rule.quota() != null && Analysis.dependsOnHost(rule.match())
          ? Optional.of(warning(UNROUTED))
          : Optional.empty();
    }
    List<URI> guarded = upstreams(sample(rule.service()));
    return openHosts.stream()
        .filter(
            host ->
                !rule.service().matches(host) && !Collections.disjoint(guarded, upstreams(host)))
        .filter(host -> policy.rules().stream().noneMatch(other -> guardsAlike(other, rule, host)))
        .findFirst()
        .map(HostBypass::warning);
  }

  private static boolean guardsAlike(Rule other, Rule rule, String host) {
    return !other.service().isAny()
        && other.service().matches(host)
        && other.action().refuses()
        && Analysis.implies(rule.match(), other.match())
        && Analysis.implies(other.match(), rule.match());
  }

  private List<URI> upstreams(String host) {
    Service service = compiled.route(host);
    return service == null || service.upstreams().isEmpty() ? NODE_UPSTREAM : service.upstreams();
  }

  private static String sample(HostPattern pattern) {
    return pattern.isAny() ? UNROUTED : pattern.toString().replace("*", "any");
  }

  private static String warning(String host) {
    return "is bypassed by a request with "
        + (host.equals(UNROUTED) ? "another Host header" : "Host: " + host)
        + ", which reaches the same upstream; apply it to every host, or give each host its own upstream under services";
  }
}
