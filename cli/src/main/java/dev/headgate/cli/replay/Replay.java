package dev.headgate.cli.replay;

import static java.util.Objects.requireNonNull;

import dev.headgate.cli.replay.report.PeakChart;
import dev.headgate.cli.replay.report.Report;
import dev.headgate.cli.replay.report.Timeline;
import dev.headgate.cli.replay.tally.Census;
import dev.headgate.cli.replay.tally.Peaks;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.Rule;
import dev.headgate.formats.logs.LoggedRequest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One policy's run over logged traffic, and the tallies that its report is made of. */
final class Replay {
  /** Up to so many, clients are counted one by one. It fills a table of 2^20 slots. */
  static final int MAX_CLIENTS = 3 << 18;

  private static final int MAX_CHARTS = 12;
  private static final int MIN_CLIENTS_PER_RULE = 256;
  private static final int MAX_QUEUED = 1 << 21;

  private final KeyHasher hasher = KeyHasher.random();
  private final Policy policy;
  private final Judge judge;
  private final @Nullable Comparison comparison;
  private final Logs logs;
  private final Gaps gaps;
  private final Timeline timeline;
  private final Map<String, RuleTally> rules = new LinkedHashMap<>();
  private final int clientsPerRule;
  private final Census clients = new Census(MAX_CLIENTS, 1);
  private final Census refusedClients = new Census(MAX_CLIENTS, 0);
  private final Census wouldRefuseClients = new Census(MAX_CLIENTS, 0);
  private final Impact affected = new Impact(MAX_CLIENTS);
  private long requests;
  private long refused;
  private long delayed;

  /** Peak rates cost time and memory, so they are measured only for a report with charts. */
  Replay(Policy policy, @Nullable Policy against, Logs logs, boolean withCharts) {
    this.policy = policy;
    int judges = against == null ? 1 : 2;
    this.judge = new Judge(policy, hasher, logs.defaultHost(), judges);
    this.comparison =
        against == null
            ? null
            : new Comparison(new Judge(against, hasher, logs.defaultHost(), judges));
    this.logs = logs;
    this.gaps = new Gaps(policy, logs);
    this.timeline = new Timeline(logs.firstMillis(), logs.lastMillis());
    List<Rule> all = policy.rulesAndTierLimits();
    int ruleCount = all.size() + (policy.ruleSet() == null ? 0 : policy.ruleSet().size());
    this.clientsPerRule = Math.max(MIN_CLIENTS_PER_RULE, MAX_CLIENTS / Math.max(1, ruleCount));
    List<Rule> charted =
        all.stream().filter(rule -> withCharts && PeakChart.suits(rule)).limit(MAX_CHARTS).toList();
    for (Rule rule : all) {
      Peaks peaks = charted.contains(rule) ? peaks(rule, charted.size()) : null;
      rules.put(rule.id(), new RuleTally(rule, clientsPerRule, peaks));
    }
  }

  private static Peaks peaks(Rule rule, int sharers) {
    long windowMillis = requireNonNull(rule.quota()).limit().windowMicros() / 1000;
    Census keys = new Census(MAX_CLIENTS / sharers, Peaks.COLUMNS);
    return new Peaks(keys, 0, windowMillis, MAX_QUEUED / sharers);
  }

  /** Each list in the report has so many rows at most. */
  Report run(int listLength) {
    logs.forEach("Replaying", this::add);
    Rankings rankings = new Rankings(judge.policy(), clients, listLength);
    List<Report.RuleRow> rows = rules.values().stream().map(each -> row(each, rankings)).toList();
    return new Report(
        requests,
        logs.skipped().lines(),
        refused,
        refusedClients.count(),
        clients.count(),
        affected.requests() - refused,
        wouldRefuseClients.count(),
        delayed,
        Instant.ofEpochMilli(logs.firstMillis()),
        Instant.ofEpochMilli(logs.lastMillis()),
        rows,
        rankings.clients(affected),
        rankings.paths(affected),
        comparison == null ? null : comparison.report(rankings),
        timeline,
        logs.skipped().unreadable(),
        logs.skipped().examples(),
        notes());
  }

  private void add(LoggedRequest logged) {
    Decision decision = judge.decide(logged);
    Client client = Client.of(decision.request(), logged, policy.global(), hasher);
    clients.increment(client.key(), 0);
    boolean objected = false;
    for (Hit hit : decision.hits()) {
      RuleTally tally = tallyOf(hit.rule());
      tally.add(requests, hit, decision, client);
      objected |= RuleTally.wouldRefuse(hit);
      if (tally.peaks != null && !hit.isTwin()) {
        measure(tally.peaks, hit, decision, logged);
      }
    }
    boolean allowed = decision.allowed();
    if (!allowed || objected) {
      affected.add(client, decision.request().path());
      (allowed ? wouldRefuseClients : refusedClients).enter(client.key());
    }
    timeline.add(logged.atMillis(), 1, allowed ? 0 : 1, allowed && objected ? 1 : 0);
    requests++;
    refused += allowed ? 0 : 1;
    delayed += allowed && decision.delayMicros() > 0 ? 1 : 0;
    if (comparison != null) {
      comparison.add(logged, decision, client);
    }
  }

  /** The access lists and a rule set act as rules that the policy does not list. */
  private RuleTally tallyOf(Rule rule) {
    RuleTally tally = rules.get(rule.id());
    if (tally == null) {
      tally = new RuleTally(rule, clientsPerRule, null);
      rules.put(rule.id(), tally);
    }
    return tally;
  }

  /** A peak is what a key asked for, refused or not, priced by the logged answer. */
  private void measure(Peaks peaks, Hit hit, Decision decision, LoggedRequest logged) {
    decision.request().setResponse(logged.status(), Judge.headers(logged.responseHeaders()));
    long cost = requireNonNull(hit.rule().quota()).spending().owed(decision.request());
    if (cost > 0) {
      peaks.add(hasher.hash(decision.keyLabel(hit)), logged.atMillis(), cost);
    }
  }

  private Report.RuleRow row(RuleTally tally, Rankings rankings) {
    Rule rule = tally.rule;
    return new Report.RuleRow(
        rule.id(),
        rule.name(),
        rule.service().toString(),
        rule.schedule().enabled() ? Field.word(rule.action()) : "disabled",
        rule.quota() == null ? null : rule.quota().describe(),
        tally.matched,
        tally.refused,
        tally.wouldRefuse,
        tally.objections.clients.count(),
        gaps.lacks(rule),
        rankings.clients(tally.objections),
        rankings.paths(tally.objections),
        tally.peaks == null ? null : PeakChart.of(rule, tally.peaks));
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>(gaps.notes(rules.values(), judge.tookAProxyForAClient()));
    if (judge.ranOutOfCounters() || (comparison != null && comparison.ranOutOfCounters())) {
      notes.add(
          "Counters were dropped for lack of memory, so refusals may be too few. A larger heap (-Xmx) keeps them.");
    }
    if (judge.lostPrecision() || (comparison != null && comparison.lostPrecision())) {
      notes.add(
          "Sliding windows lost precision for lack of memory, so refusals may be too few. A larger heap (-Xmx) keeps it.");
    }
    if (!isExact()) {
      notes.add("With so many clients or paths, figures for them are estimates.");
    }
    return notes;
  }

  private boolean isExact() {
    return clients.weight() == 1
        && affected.isExact()
        && rules.values().stream().allMatch(tally -> tally.objections.isExact())
        && (comparison == null || comparison.isExact());
  }
}
