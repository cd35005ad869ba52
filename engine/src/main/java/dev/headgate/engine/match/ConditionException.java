package dev.headgate.engine.match;

/** A condition that cannot be compiled. The message gives the cause and the fix. */
public final class ConditionException extends RuntimeException {
  private final String part;

  ConditionException(String part, String message) {
    super(message);
    this.part = part;
  }

  /** Where the fault is: {@code field}, {@code operator} or {@code value}. */
  public String part() {
    return part;
  }
}
