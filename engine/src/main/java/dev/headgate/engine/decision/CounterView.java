package dev.headgate.engine.decision;

import java.util.Optional;
import java.util.function.Consumer;

/**
 * One client's count under a rule or under a rule set's limit, for an operator to read or reset.
 */
public interface CounterView {
  String ruleId();

  String ruleName();

  /** The client as it may be written to a log: never a credential. */
  String label();

  /** The callback gets nothing if the counters are out of reach. */
  void read(Ledger ledger, Consumer<Optional<Gauge.Reading>> done);

  /** The callback hears whether the counters could be reached. */
  void reset(Ledger ledger, Consumer<Boolean> done);
}
