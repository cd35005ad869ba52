package dev.headgate.engine.ruleset;

import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what the connection phases made of one client's connection, for all its requests. After
 * a deploy they run again, so that an old connection cannot keep an old verdict. Not thread-safe.
 */
public final class Connection {
  private final IpAddress peer;
  private final boolean tls;
  private final List<Consumer<Run>> waiting = new ArrayList<>(1);
  private @Nullable RuleSet judgedBy;
  private @Nullable Run judged;
  private boolean judging;

  public Connection(IpAddress peer, boolean tls) {
    this.peer = peer;
    this.tls = tls;
  }

  /** All that is known before a request: who is there, and whether over TLS. */
  public Request asRequest() {
    return new Request("", "", "", "", tls, Headers.of(List.of()), peer, peer, null);
  }

  /** Runs the connection phases, unless they have run or are running. */
  public void judge(RuleSet rules, Means means, Surroundings surroundings, Consumer<Run> done) {
    if (judged != null && rules.equals(judgedBy)) {
      done.accept(judged);
      return;
    }
    waiting.add(done);
    if (!judging) {
      judging = true;
      Run run = new Run(rules, asRequest(), means, surroundings);
      run.onConnection(() -> finish(rules, run));
    }
  }

  private void finish(RuleSet rules, Run run) {
    judging = false;
    judgedBy = rules;
    // A run that broke off has no verdict to remember.
    judged = run.failedClosed() ? null : run;
    List<Consumer<Run>> told = List.copyOf(waiting);
    waiting.clear();
    told.forEach(done -> done.accept(run));
  }
}
