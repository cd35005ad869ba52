package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.match.MatchIndex;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Rule;
import dev.headgate.engine.policy.SampleRequest;
import dev.headgate.engine.policy.Service;
import dev.headgate.engine.request.ClientResolver;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A policy made ready to judge requests. Immutable, so all event loops share one. Everything that
 * judges a request, live or not, does it through {@link #decide}.
 */
public final class CompiledPolicy {
  private final Policy policy;
  private final ClientResolver clients;
  private final Keys keys;
  private final Routes routes;
  private final List<CompiledRule> rules;
  private final MatchIndex<CompiledRule> index;

  private CompiledPolicy(Policy policy, KeyHasher hasher) {
    this.policy = policy;
    this.clients =
        new ClientResolver(policy.global().trustedProxies(), policy.global().clientIpHeader());
    this.keys = new Keys(hasher, policy.global());
    this.routes = new Routes(policy.services());
    this.rules =
        policy.rules().stream()
            .sorted(Comparator.comparingInt(Rule::priority))
            .map(rule -> new CompiledRule(rule, hasher))
            .toList();
    this.index =
        MatchIndex.of(
            rules.stream()
                .map(
                    each ->
                        new MatchIndex.Entry<>(each, each.rule().service(), each.rule().match()))
                .toList());
  }

  public static CompiledPolicy of(Policy policy, KeyHasher hasher) {
    return new CompiledPolicy(policy, hasher);
  }

  public Policy policy() {
    return policy;
  }

  public boolean trusts(IpAddress peer) {
    return clients.trusts(peer);
  }

  /** The most specific service for a host; null if the policy does not route it. */
  public @Nullable Service route(String normalisedHost) {
    return routes.find(normalisedHost);
  }

  /** A request with its client and country worked out. */
  public Request request(
      String method,
      String target,
      String hostHeader,
      String version,
      boolean tls,
      Headers headers,
      IpAddress peer) {
    return new Request(
        method,
        target,
        hostHeader,
        version,
        tls,
        headers,
        peer,
        clients.resolve(peer, headers),
        country(peer, headers));
  }

  public Request request(SampleRequest sample) {
    return request(
        sample.method(),
        sample.target(),
        sample.host(),
        "HTTP/1.1",
        sample.tls(),
        Headers.of(sample.headers()),
        sample.peer());
  }

  /**
   * Judges a request and charges its counters. The callback runs on this thread, perhaps at once.
   */
  public void decide(Request request, Counters counters, long nowMillis, Consumer<Decision> done) {
    new Evaluation(this, request, counters, nowMillis, done).run();
  }

  /** In the order in which they apply. */
  List<CompiledRule> rules() {
    return rules;
  }

  List<CompiledRule> candidates(Request request) {
    return index.candidates(request);
  }

  Keys keys() {
    return keys;
  }

  private @Nullable String country(IpAddress peer, Headers headers) {
    String header = policy.global().countryHeader();
    if (header == null || !trusts(peer)) {
      return null;
    }
    // The proxy's own line comes after any that the client sent.
    List<String> lines = headers.all(header);
    String code = lines.isEmpty() ? "" : lines.get(lines.size() - 1).strip();
    return code.length() == 2 ? code.toUpperCase(Locale.ROOT) : null;
  }
}
