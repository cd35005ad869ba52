package dev.headgate.cluster.events;

import dev.headgate.engine.decision.Hit;
import dev.headgate.engine.document.Field;
import java.util.List;

/** What became of a request. Allowed requests are counted, but make no events. */
public enum EventType {
  RATE_LIMITED,
  LOGGED,
  CHALLENGED,
  POLICY_BLOCK,
  BANNED,
  ALLOWED;

  /** All but {@link #ALLOWED}. */
  public static final List<EventType> OF_EVENTS =
      List.of(RATE_LIMITED, LOGGED, CHALLENGED, POLICY_BLOCK, BANNED);

  private final String word = Field.word(this);

  public static EventType of(Hit.Verdict verdict) {
    return switch (verdict) {
      case RATE_LIMITED -> RATE_LIMITED;
      case LOGGED -> LOGGED;
      case CHALLENGED -> CHALLENGED;
      case POLICY_BLOCK -> POLICY_BLOCK;
      case BANNED -> BANNED;
    };
  }

  public boolean refuses() {
    return this != LOGGED && this != ALLOWED;
  }

  public String word() {
    return word;
  }
}
