package dev.headgate.engine.expression;

import dev.headgate.engine.match.Operand;
import dev.headgate.engine.match.ValueType;

/** An operand as it is being parsed: where it starts, and whether it stands for many values. */
record Term(Operand operand, Count count, Token start) {
  enum Count {
    ONE,
    /** An array as a whole. */
    ARRAY,
    /** Each value of an array in turn: what {@code [*]} makes of it. */
    EACH
  }

  /** This term, if it is not a whole array. */
  Term notArray() {
    if (count == Count.ARRAY) {
      throw start.error(
          "%s is an array; add [0] for its first value, or write any(%s[*] ...)"
              .formatted(operand, operand));
    }
    return this;
  }

  /** This term, if its values have the type that {@code user} needs. */
  Term ofType(ValueType type, Token user) {
    if (operand.type() != type) {
      throw user.error(
          "%s needs %s, but %s is %s".formatted(user.text(), type, operand, operand.type()));
    }
    return this;
  }
}
