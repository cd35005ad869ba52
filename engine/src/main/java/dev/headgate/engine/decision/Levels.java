package dev.headgate.engine.decision;

import dev.headgate.engine.policy.Accounts;

/** How far a client's behaviour has moved its tier's limits, up and down. */
public record Levels(int trust, int suspicion) {
  static final Levels NEUTRAL = new Levels(0, 0);

  /** What the tier's limits are multiplied by. */
  public double multiplier(Accounts.Adaptive adaptive) {
    return adaptive.trust().at(trust) * adaptive.suspicion().at(suspicion);
  }
}
