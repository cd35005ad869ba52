package dev.headgate.rules;

import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.decision.Ledger;
import dev.headgate.engine.request.Request;
import java.util.function.Consumer;

/** One policy with one event loop's counters: all that is needed to judge a live request. */
record Enforcer(CompiledPolicy policy, Ledger ledger) {
  /** The callback runs on this event loop, perhaps at once. */
  void decide(Request request, Consumer<Decision> done) {
    policy.decide(request, ledger, done);
  }
}
