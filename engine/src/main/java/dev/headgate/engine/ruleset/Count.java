package dev.headgate.engine.ruleset;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.template.Template;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A condition or an action on a limiter's counter.
 *
 * @param key if it comes out empty, the client's address stands in
 */
record Count(Use use, Limiter limiter, Template key, long increment) implements Operation {
  enum Use {
    /** Holds if the limit is broken. */
    LIMIT,
    /** The same, but a rejection that follows is a block and not a rate limit. */
    FLAG,
    INCREMENT,
    RESET
  }

  @Override
  public boolean isCondition() {
    return use == Use.LIMIT || use == Use.FLAG;
  }

  @Override
  public void start(Run run) {
    String text = run.render(key);
    Attempt attempt =
        new Attempt(run, text.isEmpty() ? run.facts().client() : text, text.isEmpty(), increment);
    if (use == Use.RESET) {
      attempt.reset(limiter);
      return;
    }
    attempt.judge(
        limiter,
        charge -> {
          boolean broken = charge.isPresent() && charge.get().over();
          if (broken && use == Use.LIMIT) {
            run.cursor()
                .broke(new Ending.Breach(limiter.restMicros(charge.get()), attempt.isByAddress()));
          }
          if (run.cursor().isLogging()) {
            run.note(
                "key "
                    + attempt.label()
                    + ", "
                    + charge
                        .map(this::standing)
                        .orElse(
                            run.hasMissedCount() ? "counter out of reach" : "within its burst"));
          }
          run.answer(broken);
        });
  }

  private String standing(Charge charge) {
    return charge.used() + " of " + limiter.limit().events();
  }

  /** The charges that one step makes for one key. */
  private static final class Attempt {
    private final Run run;
    private final String text;
    private final long key;
    private final long increment;

    Attempt(Run run, String text, boolean standsIn, long increment) {
      this.run = run;
      this.text = text;
      this.key = Limiter.key(text, standsIn, run.means().hasher());
      this.increment = increment;
    }

    boolean isByAddress() {
      return text.equals(run.facts().client());
    }

    /** Any key but an address may be a credential. */
    String label() {
      return isByAddress() || run.surroundings().explains()
          ? Field.quote(text)
          : HexFormat.of().toHexDigits(key);
    }

    void reset(Limiter limiter) {
      run.means().counters().charge(limiter.resets(key), outcome -> run.answer(true));
    }

    /** The callback gets nothing while a burst lasts, or if the counter is out of reach. */
    void judge(Limiter limiter, Consumer<Optional<Charge>> done) {
      Limiter burst = limiter.burst();
      if (burst == null) {
        ask(limiter.charge(key, increment), done);
        return;
      }
      inEffect(
          limiter,
          burst,
          counts -> {
            if (counts) {
              ask(limiter.charge(key, increment), done);
            } else {
              done.accept(Optional.empty());
            }
          });
    }

    /**
     * The onset is read before the burst is charged. Afterwards it could be that of a parallel
     * request, which broke the burst later than this one fitted into it.
     */
    private void inEffect(Limiter limiter, Limiter burst, Consumer<Boolean> done) {
      if (limiter.burstExpireMicros() == 0) {
        judge(burst, spent -> done.accept(isOver(spent)));
        return;
      }
      ask(
          limiter.onset(key, Mode.PEEK),
          onset -> judge(burst, spent -> followOnset(limiter, onset, isOver(spent), done)));
    }

    private void followOnset(
        Limiter limiter, Optional<Charge> onset, boolean burstBroken, Consumer<Boolean> done) {
      boolean begun = onset.isPresent() && onset.get().used() > 0;
      boolean counts = burstBroken || onset.filter(Limiter::isRecent).isPresent();
      if (burstBroken && increment > 0 && !begun) {
        ask(limiter.onset(key, Mode.WATCH), noted -> done.accept(true));
      } else if (!counts && begun) {
        ask(limiter.forgetExpiredOnset(key), forgotten -> done.accept(false));
      } else {
        done.accept(counts);
      }
    }

    private static boolean isOver(Optional<Charge> charge) {
      return charge.isPresent() && charge.get().over();
    }

    private void ask(Charge charge, Consumer<Optional<Charge>> done) {
      run.means()
          .counters()
          .charge(
              List.of(charge),
              outcome -> {
                if (outcome == Counters.Outcome.UNAVAILABLE) {
                  run.missedCount();
                  done.accept(Optional.empty());
                } else {
                  done.accept(Optional.of(charge));
                }
              });
    }
  }
}
