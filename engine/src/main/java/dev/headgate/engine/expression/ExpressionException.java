package dev.headgate.engine.expression;

/** An expression that cannot be compiled. The message gives the cause and the fix. */
public final class ExpressionException extends RuntimeException {
  private final int column;

  ExpressionException(int offset, String message) {
    super(message);
    this.column = offset + 1;
  }

  /** Where the fault starts, in characters from the start of the expression, counted from 1. */
  public int column() {
    return column;
  }
}
