package dev.headgate.engine.decision;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.NamedFiles;
import dev.headgate.engine.policy.PolicyReader;
import dev.headgate.engine.policy.SampleRequest;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A policy with its counters and a clock that moves only when told. */
final class Gate {
  /** While set, each gate that this thread makes has delayed counters of this kind. */
  static final ThreadLocal<DelayedCounters.Kind> DELAY = new ThreadLocal<>();

  private final KeyHasher hasher = new KeyHasher(1, 2);
  private final NamedFiles files;
  final List<String> alerts = new ArrayList<>();
  final Simulation simulation =
      new Simulation(100_000, (client, level) -> alerts.add(client + " " + level));
  CompiledPolicy policy;
  long nowMillis = Instant.parse("2030-01-01T00:00:00Z").toEpochMilli();
  private String peer = SampleRequest.DEFAULT_PEER;
  private DelayedCounters delayed;

  Gate(String document) {
    this(document, NamedFiles.NONE);
  }

  Gate(String document, NamedFiles files) {
    this.files = files;
    deploy(document);
    if (DELAY.get() != null) {
      delayed(DELAY.get(), document.hashCode());
    }
  }

  static Gate withRules(String... rules) {
    return new Gate("rules: [{" + String.join("}, {", rules) + "}]");
  }

  void deploy(String document) {
    policy =
        CompiledPolicy.of(
            PolicyReader.read(Document.parse("", document.getBytes(UTF_8)), files), hasher);
  }

  Gate delayed(DelayedCounters.Kind kind, long seed) {
    delayed = new DelayedCounters(ledger().counters(), kind, seed);
    return this;
  }

  Gate from(String address) {
    peer = address;
    return this;
  }

  Gate after(Duration time) {
    drain();
    nowMillis += time.toMillis();
    return this;
  }

  Request request(String line, String... headers) {
    String[] words = line.split(" ", -1);
    return policy.request(
        SampleRequest.of(
            words[0], words[1], Arrays.stream(headers).map(SampleRequest::header).toList(), peer));
  }

  Decision send(String line, String... headers) {
    return send(request(line, headers));
  }

  Decision send(Request request) {
    return delayed == null
        ? simulation.decide(policy, request, nowMillis)
        : together(List.of(request)).get(0);
  }

  /**
   * Has the requests in flight at once if the counters are delayed, and otherwise one after
   * another. The decisions are listed as they are made.
   */
  List<Decision> together(List<Request> requests) {
    Ledger direct = ledger();
    Ledger ledger =
        delayed == null
            ? direct
            : new Ledger(delayed, direct.bans(), direct.alerts(), direct.clockMicros());
    List<Decision> decisions = new ArrayList<>();
    for (Request request : requests) {
      Runnable arrival = () -> policy.decide(request, ledger, decisions::add);
      if (delayed == null) {
        arrival.run();
      } else {
        delayed.later(arrival);
      }
    }
    drain();
    return decisions;
  }

  /** Lets delayed counters finish what they were asked. */
  void drain() {
    if (delayed != null) {
      delayed.drain();
    }
  }

  int status(String line, String... headers) {
    return send(line, headers).status();
  }

  List<Integer> statuses(int count, String line, String... headers) {
    return IntStream.range(0, count).mapToObj(i -> status(line, headers)).toList();
  }

  /** What a client sees of requests that the upstream would answer with these statuses. */
  List<Integer> answered(int... upstreamStatuses) {
    List<Integer> seen = new ArrayList<>();
    for (int status : upstreamStatuses) {
      Decision decision = send("GET /");
      decision.settle(status, Headers.of(List.of()), decision::release);
      drain();
      seen.add(decision.allowed() ? status : decision.status());
    }
    return seen;
  }

  /** Its counters answer at once. */
  Ledger ledger() {
    drain();
    return simulation.ledgerAt(nowMillis);
  }

  static Map<String, String> headers(Decision decision) {
    Map<String, String> headers = new LinkedHashMap<>();
    decision.writeHeaders(headers::put);
    return headers;
  }
}
