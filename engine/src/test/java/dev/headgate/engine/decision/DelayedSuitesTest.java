package dev.headgate.engine.decision;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;

/**
 * The decision tests again, over counters that answer as a cluster's do. Those of challenges are
 * left out, since their proofs of work take seconds.
 */
class DelayedSuitesTest {
  @BeforeAll
  static void delayCounters() {
    Gate.DELAY.set(DelayedCounters.Kind.KEY_BY_KEY);
  }

  @AfterAll
  static void stopDelaying() {
    Gate.DELAY.remove();
  }

  @Nested
  class DelayedAccess extends AccessTest {}

  @Nested
  class DelayedAnswers extends AnswersTest {}

  @Nested
  class DelayedKeys extends KeysTest {}

  @Nested
  class DelayedPathReadings extends PathReadingsTest {}

  @Nested
  class DelayedRules extends RulesTest {}

  @Nested
  class DelayedRuleSetFlow extends RuleSetFlowTest {}

  @Nested
  class DelayedRuleSetLimits extends RuleSetLimitsTest {}

  @Nested
  class DelayedSpending extends SpendingTest {}

  @Nested
  class DelayedTiers extends TiersTest {}
}
