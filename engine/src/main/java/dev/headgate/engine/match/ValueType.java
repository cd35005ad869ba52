package dev.headgate.engine.match;

/** The type of an operand, or of each of its values if it has several. */
public enum ValueType {
  TEXT("text"),
  INTEGER("an integer"),
  ADDRESS("an address"),
  BOOLEAN("true or false");

  private final String description;

  ValueType(String description) {
    this.description = description;
  }

  @Override
  public String toString() {
    return description;
  }
}
