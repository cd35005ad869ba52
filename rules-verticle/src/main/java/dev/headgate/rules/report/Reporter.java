package dev.headgate.rules.report;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.Batch;
import dev.headgate.cluster.events.Event;
import dev.headgate.cluster.events.EventType;
import dev.headgate.cluster.events.Series;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.internal.time.OffsetClock;
import dev.headgate.engine.policy.Action;
import dev.headgate.engine.request.Request;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the decisions of one event loop, and hands them over a few times a second. A request
 * costs it some additions; text is made only for the events that a {@link Sampler} keeps.
 */
public final class Reporter {
  /** A lone event is handed over almost at once, and a flood at this interval. */
  private static final long FLUSH_MILLIS = 100;

  /** Each handover is a write to the store, and nobody waits to see an allowed request. */
  private static final long ALLOWED_FLUSH_MILLIS = 1000;

  /** More than this is handed over early. */
  private static final int MAX_KEPT_BYTES = 512 << 10;

  private static final long IDLE_SAMPLER_MICROS = 10 * Times.MINUTE;

  /** Stands for the rule when {@code on_limiter_failure: closed} refuses. */
  static final Series UNAVAILABLE =
      new Series(
          "limiter.unavailable", "limiter.unavailable", "*", EventType.POLICY_BLOCK, "block");

  private final Context loop;
  private final LongSupplier clockMicros;
  private final Meters meters;
  private final Redaction redaction;
  private final String nodeName;
  private final AccessLog.@Nullable Writer accessLog;
  private final BiConsumer<List<Batch.Total>, List<Event>> sink;
  private final Map<String, List<Sampler>> samplersByRuleId = new HashMap<>();
  private final List<Sampler> busySamplers = new ArrayList<>();
  private final RareClients rareClients = new RareClients();
  private long minuteMicros;
  private long allowed;
  private int keptBytes;
  private boolean flushDue;
  private boolean allowedFlushDue;
  private long flushedMicros;

  Reporter(
      Node node,
      Context loop,
      Meters meters,
      Redaction redaction,
      @Nullable AccessLog accessLog,
      BiConsumer<List<Batch.Total>, List<Event>> sink) {
    this.loop = loop;
    this.clockMicros = node.clockMicros();
    this.meters = meters;
    this.redaction = redaction;
    this.nodeName = node.cluster().self().name();
    this.accessLog = accessLog == null ? null : accessLog.writer(redaction);
    this.sink = sink;
  }

  /** Call it just before the request is judged. */
  public Trace begin(String requestId) {
    return new Trace(this, requestId, nowMicros());
  }

  long nowMicros() {
    return clockMicros.getAsLong();
  }

  Meters meters() {
    return meters;
  }

  /** Counts a decision, and tells whether {@link #logged} has anything to do for it. */
  boolean count(Decision decision, String requestId, long nowMicros) {
    advanceTo(nowMicros);
    if (decision.allowed()) {
      allowed++;
      meters.allowed();
      planAllowedFlush();
    } else {
      record(decision, decision.refusedBy(), requestId, decision.status(), nowMicros);
    }
    boolean limited = false;
    boolean logged = false;
    List<Hit> hits = decision.hits();
    for (int i = 0; i < hits.size(); i++) {
      limited |= hits.get(i).rule().quota() != null;
      logged |= isLogged(hits.get(i));
    }
    if (limited) {
      meters.metALimit(decision.request());
    }
    return logged;
  }

  /** Makes one event for each {@code log_only} rule that objects, however many keys it counted. */
  void logged(Decision decision, String requestId, int status) {
    long nowMicros = nowMicros();
    advanceTo(nowMicros);
    String lastRuleId = null;
    for (Hit hit : decision.hits()) {
      if (isLogged(hit) && !hit.rule().id().equals(lastRuleId)) {
        lastRuleId = hit.rule().id();
        record(decision, hit, requestId, status, nowMicros);
      }
    }
  }

  void served(Decision decision, String requestId, long beganMicros, int status, long bytes) {
    if (accessLog != null) {
      long nowMicros = nowMicros();
      advanceTo(nowMicros);
      planFlush(nowMicros);
      accessLog.add(
          decision, requestId, toWall(beganMicros), nowMicros - beganMicros, status, bytes);
    }
  }

  /** Any thread may call it. */
  Future<Void> flushSoon() {
    return Future.future(
        flushed ->
            loop.runOnContext(
                turn -> {
                  flush();
                  flushed.complete();
                }));
  }

  static boolean isLogged(Hit hit) {
    return hit.action() == Action.LOG_ONLY && hit.objects();
  }

  private void record(
      Decision decision, @Nullable Hit hit, String requestId, int status, long nowMicros) {
    planFlush(nowMicros);
    Sampler sampler = samplerFor(hit);
    if (sampler.isEmpty()) {
      busySamplers.add(sampler);
    }
    Request request = decision.request();
    if (sampler.offer(request.client(), nowMicros)) {
      String key = hit == null ? "" : decision.keyLabel(hit);
      Event event =
          redaction.event(
              toWall(nowMicros), sampler.series(), request, key, status, nodeName, requestId);
      sampler.keep(event);
      keptBytes += sampler.isWithinBudget() ? EventSize.bytes(event) : 0;
      if (keptBytes > MAX_KEPT_BYTES) {
        flush();
      }
    }
  }

  private Sampler samplerFor(@Nullable Hit hit) {
    String ruleId = hit == null ? UNAVAILABLE.ruleId() : hit.rule().id();
    List<Sampler> ofRule = samplersByRuleId.computeIfAbsent(ruleId, absent -> new ArrayList<>(2));
    for (int i = 0; i < ofRule.size(); i++) {
      if (hit == null || ofRule.get(i).covers(hit)) {
        return ofRule.get(i);
      }
    }
    Sampler sampler = new Sampler(hit, meters, rareClients);
    ofRule.add(sampler);
    return sampler;
  }

  /** Keeps what is gathered within one minute. */
  private void advanceTo(long nowMicros) {
    long wallMicros = toWall(nowMicros);
    if (wallMicros - minuteMicros >= Times.MINUTE || wallMicros < minuteMicros) {
      flush();
      minuteMicros = Times.floor(wallMicros, Times.MINUTE);
      samplersByRuleId
          .values()
          .forEach(
              ofRule ->
                  ofRule.removeIf(
                      sampler -> nowMicros - sampler.usedMicros() > IDLE_SAMPLER_MICROS));
      samplersByRuleId.values().removeIf(List::isEmpty);
    }
  }

  private long toWall(long micros) {
    return OffsetClock.toWall(clockMicros, micros);
  }

  private void planAllowedFlush() {
    if (!allowedFlushDue) {
      allowedFlushDue = true;
      loop.owner()
          .setTimer(
              ALLOWED_FLUSH_MILLIS,
              fired -> {
                allowedFlushDue = false;
                flush();
              });
    }
  }

  private void planFlush(long nowMicros) {
    if (!flushDue) {
      flushDue = true;
      long waitMillis = Math.max(1, FLUSH_MILLIS - (nowMicros - flushedMicros) / 1000);
      loop.owner()
          .setTimer(
              waitMillis,
              fired -> {
                flushDue = false;
                flushedMicros = nowMicros();
                flush();
              });
    }
  }

  private void flush() {
    List<Batch.Total> totals = new ArrayList<>();
    List<Event> events = new ArrayList<>();
    if (allowed > 0) {
      totals.add(new Batch.Total(minuteMicros, Series.ALLOWED, allowed));
      allowed = 0;
    }
    for (Sampler sampler : busySamplers) {
      totals.add(new Batch.Total(minuteMicros, sampler.series(), sampler.drainTo(events)));
    }
    busySamplers.clear();
    keptBytes = 0;
    if (!totals.isEmpty()) {
      events.sort(Comparator.comparingLong(Event::timeMicros));
      sink.accept(totals, events);
    }
    if (accessLog != null) {
      accessLog.flush();
    }
  }
}
