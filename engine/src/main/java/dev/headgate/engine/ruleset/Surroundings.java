package dev.headgate.engine.ruleset;

import dev.headgate.engine.request.Request;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a rule set needs of the world. The defaults are for a request that is not live: nothing is
 * sent, nothing waits, and each request has a connection of its own. Callbacks run on the caller's
 * thread.
 */
public interface Surroundings {
  Surroundings OFFLINE = new Surroundings() {};

  /** The variables that {@link #variable} is asked for. */
  Set<String> VARIABLES =
      Set.of(
          "request_id",
          "remote_port",
          "server_addr",
          "server_port",
          "ssl_protocol",
          "ssl_cipher",
          "ssl_server_name");

  /** The connection that the request came on, if it may carry others. */
  default @Nullable Connection connection() {
    return null;
  }

  default String variable(String name) {
    return "";
  }

  default void pause(long millis, Runnable done) {
    done.run();
  }

  /** The callback gets nothing if subrequests are not sent here. */
  default void send(
      Subrequest subrequest, Request cause, Consumer<Optional<Subrequest.Answer>> done) {
    done.accept(Optional.empty());
  }

  /** A stopwatch. */
  default long nanoTime() {
    return 0;
  }

  /** Whether to {@link #log} every rule, and with keys in the clear. */
  default boolean explains() {
    return false;
  }

  /** Hears of each step of a rule that has {@code log}. */
  default void log(Request request, Phase phase, String rule, String step) {}

  /**
   * Hears that a rule with {@code track-stats} has run, and how it ended the request, if it did.
   */
  default void ran(String rule, Ending.@Nullable Kind ending) {}
}
