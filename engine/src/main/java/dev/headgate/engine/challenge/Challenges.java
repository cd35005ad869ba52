package dev.headgate.engine.challenge;

import dev.headgate.engine.counter.Algorithm;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.Counters.Outcome;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.counter.Limit;
import dev.headgate.engine.policy.Global;
import dev.headgate.engine.request.Request;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Sets puzzles, and trades a solution for a cookie. Both are signed and name their client, by
 * address and user agent, so a node keeps nothing but a count of the solutions already used.
 */
public final class Challenges {
  /** Where a page hands in its solution. */
  public static final String PATH = "/.headgate/challenge";

  private static final String COOKIE = "headgate_clearance";
  private static final int MAX_COOKIES_TRIED = 4;
  private static final Duration PUZZLE_LIFE = Duration.ofMinutes(5);

  /** Outlasts the puzzle, also on a node whose clock is behind. */
  private static final Limit ONCE =
      new Limit(
          Algorithm.FIXED_WINDOW,
          1,
          PUZZLE_LIFE.multipliedBy(2).toMillis() * 1000,
          1,
          0,
          Limit.Alignment.FIRST_REQUEST);

  private final Global global;
  private final KeyHasher hasher;
  private final Seal puzzles;
  private final Seal clearances;

  public Challenges(Global global, KeyHasher hasher) {
    this.global = global;
    this.hasher = hasher;
    this.puzzles = new Seal(hasher, "puzzle");
    this.clearances = new Seal(hasher, "clearance");
  }

  public boolean isCleared(Request request, long nowMillis) {
    return request.cookies(COOKIE).stream()
        .limit(MAX_COOKIES_TRIED)
        .anyMatch(cookie -> clearances.holds(cookie, client(request), nowMillis));
  }

  /** A new puzzle, with what its page needs. */
  public ChallengeForm form(Request request, long nowMillis) {
    return new ChallengeForm(
        puzzles.make(client(request), nowMillis + PUZZLE_LIFE.toMillis()),
        ChallengeForm.wayBack(request));
  }

  /**
   * Judges the {@code puzzle} and {@code answer} in a request's query. The callback gets the value
   * for {@code Set-Cookie} if they are right and new.
   */
  public void redeem(
      Request request, Counters counters, long nowMillis, Consumer<Optional<String>> done) {
    String puzzle = String.join(",", request.args("puzzle"));
    if (!puzzles.holds(puzzle, client(request), nowMillis)
        || !ProofOfWork.isSolved(puzzle, String.join(",", request.args("answer")))) {
      done.accept(Optional.empty());
      return;
    }
    counters.charge(
        List.of(
            new Charge(
                hasher.hash("\nsolved puzzles"), hasher.hash(puzzle), ONCE, 1, Charge.Mode.TAKE)),
        outcome -> {
          boolean failsOpen =
              outcome == Outcome.UNAVAILABLE
                  && global.distribution().onFailure() != Global.OnLimiterFailure.CLOSED;
          done.accept(
              outcome == Outcome.PASSED || failsOpen
                  ? Optional.of(cookie(request, nowMillis))
                  : Optional.empty());
        });
  }

  private String cookie(Request request, long nowMillis) {
    Duration life = global.challengeClearance();
    return "%s=%s; Max-Age=%s; Path=/; HttpOnly; SameSite=Lax%s"
        .formatted(
            COOKIE,
            clearances.make(client(request), nowMillis + life.toMillis()),
            life.plusMillis(999).toSeconds(),
            request.tls() ? "; Secure" : "");
  }

  private String client(Request request) {
    return request.client().masked(global.ipv4Prefix(), global.ipv6Prefix())
        + " "
        + request.headers().first("user-agent");
  }
}
