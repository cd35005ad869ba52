package dev.headgate.engine.ruleset;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a run through one phase's rules, a step at a time. A step that answers at once returns to
 * the loop, and one that answers later starts the loop again, so the stack never grows with the
 * number of rules.
 */
final class Cursor {
  private final Run run;
  private final Phase phase;
  private final List<RuleSet.Entry> entries;
  private final IntConsumer done;
  private int begun;
  private @Nullable Step step;
  private boolean looping;
  private boolean waiting;
  private boolean logging;
  private String note = "";
  private Ending.@Nullable Breach breach;

  /** The callback hears how many rules ran. */
  Cursor(Run run, Phase phase, List<RuleSet.Entry> entries, IntConsumer done) {
    this.run = run;
    this.phase = phase;
    this.entries = entries;
    this.done = done;
  }

  void advance() {
    looping = true;
    while (!waiting) {
      if (step != null && !run.failedClosed()) {
        start(step);
      } else if (!nextRule()) {
        done.accept(begun);
        return;
      }
    }
    looping = false;
  }

  void answer(boolean holds) {
    Step answered = requireNonNull(step);
    if (logging) {
      log(answered, holds);
    }
    step = answered.next(holds);
    waiting = false;
    if (!looping) {
      advance();
    }
  }

  boolean isLogging() {
    return logging;
  }

  void note(String detail) {
    note = detail;
  }

  void broke(Ending.Breach found) {
    breach = breach == null || found.waitMicros() > breach.waitMicros() ? found : breach;
  }

  Ending ending(Ending.Kind kind, int status, @Nullable String body) {
    RuleSet.Entry entry = entries.get(begun - 1);
    return new Ending(kind, entry.rule().name(), entry.list(), phase, status, body, breach);
  }

  private void start(Step next) {
    waiting = true;
    note = "";
    if (next.readsBody()) {
      run.withBody(() -> next.operation().start(run));
    } else {
      next.operation().start(run);
    }
  }

  private boolean nextRule() {
    if (begun > 0 && rule().tracked()) {
      Ending ending = run.ending();
      run.surroundings().ran(rule().name(), ending == null ? null : ending.kind());
    }
    if (run.isOver() || begun == entries.size()) {
      return false;
    }
    begun++;
    step = rule().first();
    logging = rule().logged() || run.surroundings().explains();
    breach = null;
    return true;
  }

  private Script rule() {
    return entries.get(begun - 1).rule();
  }

  private void log(Step answered, boolean holds) {
    String text =
        answered.source().text() + (answered.operation().isCondition() ? " is " + holds : "");
    run.surroundings()
        .log(run.request(), phase, rule().name(), note.isEmpty() ? text : text + " (" + note + ")");
  }
}
