package dev.headgate.engine.ruleset;

import static java.util.Objects.requireNonNull;

import dev.headgate.engine.request.Body;
import dev.headgate.engine.request.BodySource;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.template.Template;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One request, or one connection, on its way through a rule set's phases. Not thread-safe. */
public final class Run {
  private final RuleSet rules;
  private final Request request;
  private final Means means;
  private final Surroundings surroundings;
  private final Changes changes = new Changes();
  private final Facts facts;
  private @Nullable Cursor cursor;
  private @Nullable Ending ending;
  private boolean uncounted;
  private int rulesRun;
  private long nanos;

  public Run(RuleSet rules, Request request, Means means, Surroundings surroundings) {
    this.rules = rules;
    this.request = request;
    this.means = means;
    this.surroundings = surroundings;
    this.facts = new Facts(request, means, surroundings);
    request.extend(new TaggedHeaders(request.headers(), changes), facts);
  }

  /** Runs every phase up to {@code request}. */
  public void onRequest(Runnable done) {
    if (!rules.judgesConnections()) {
      run(Phase.HEADERS, () -> afterHeaders(done));
      return;
    }
    Connection known = surroundings.connection();
    (known == null ? new Connection(request.client(), request.tls()) : known)
        .judge(
            rules,
            means,
            surroundings,
            earlier -> {
              changes.addAll(earlier.changes);
              ending = earlier.ending;
              uncounted = earlier.uncounted;
              rulesRun = earlier.rulesRun;
              run(Phase.HEADERS, () -> afterHeaders(done));
            });
  }

  public boolean awaitsResponse() {
    return rules.readsResponse() && !isOver();
  }

  /** Runs the remaining phases, once the request has its response. */
  public void onResponse(boolean fromUpstream, Runnable done) {
    Runnable rest =
        () ->
            run(
                Phase.RESPONSE_HEADERS,
                () -> run(Phase.RESPONSE_DATA, () -> run(Phase.RESPONSE, done)));
    runIf(fromUpstream, Phase.PROXY_RESPONSE, rest);
  }

  /** The first final action; null if there has been none. */
  public @Nullable Ending ending() {
    return ending;
  }

  public Changes changes() {
    return changes;
  }

  /** Whether it stopped because a counter was out of reach. */
  public boolean failedClosed() {
    return uncounted && means.failsClosed();
  }

  /** Wafflex's variables for a log, by their names. */
  public Map<String, Object> figures() {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("rof_request_time", BigDecimal.valueOf(nanos / 1000, 6));
    figures.put("rof_request_rules", rulesRun);
    figures.put(
        "rof_request_rules_percent", Math.round(100f * rulesRun / Math.max(1, rules.size())));
    figures.put("rof_request_final_rule", ending == null ? "" : ending.rule());
    figures.put("rof_request_final_list", ending == null ? "" : ending.list());
    figures.put("rof_request_final_phase", ending == null ? "" : ending.phase().toString());
    return figures;
  }

  void onConnection(Runnable done) {
    run(Phase.CONNECT, () -> runIf(request.tls(), Phase.TLS_CONNECT, done));
  }

  private void afterHeaders(Runnable done) {
    if (isOver() || (rules.in(Phase.BODY_DATA).isEmpty() && !rules.readsBodyLate())) {
      run(Phase.REQUEST, done);
    } else {
      withBody(() -> runIf(hasBody(), Phase.BODY_DATA, () -> run(Phase.REQUEST, done)));
    }
  }

  private boolean hasBody() {
    Body body = request.body();
    return body != null && (body.truncated() || !body.text().isEmpty());
  }

  private void runIf(boolean due, Phase phase, Runnable done) {
    if (due) {
      run(phase, done);
    } else {
      done.run();
    }
  }

  private void run(Phase phase, Runnable done) {
    if (isOver() || rules.in(phase).isEmpty()) {
      done.run();
      return;
    }
    long began = surroundings.nanoTime();
    cursor =
        new Cursor(
            this,
            phase,
            rules.in(phase),
            count -> {
              rulesRun += count;
              nanos += surroundings.nanoTime() - began;
              done.run();
            });
    cursor.advance();
  }

  void withBody(Runnable then) {
    BodySource source = request.bodySource();
    if (source == null || request.body() != null) {
      then.run();
      return;
    }
    source.read(
        rules.maxBodyBytes(),
        body -> {
          request.setBody(body);
          then.run();
        });
  }

  boolean isOver() {
    return ending != null || failedClosed();
  }

  /** Ends the present step. An action's answer means nothing. */
  void answer(boolean holds) {
    requireNonNull(cursor).answer(holds);
  }

  /** Adds to what the log says of the present step. */
  void note(String detail) {
    requireNonNull(cursor).note(detail);
  }

  Cursor cursor() {
    return requireNonNull(cursor);
  }

  void end(Ending.Kind kind, int status, @Nullable String body) {
    if (ending == null) {
      ending = cursor().ending(kind, status, body);
    }
  }

  boolean hasMissedCount() {
    return uncounted;
  }

  void missedCount() {
    uncounted = true;
  }

  String render(Template template) {
    return template.render(request);
  }

  Request request() {
    return request;
  }

  Means means() {
    return means;
  }

  Facts facts() {
    return facts;
  }

  Surroundings surroundings() {
    return surroundings;
  }
}
