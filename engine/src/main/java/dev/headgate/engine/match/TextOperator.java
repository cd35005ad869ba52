package dev.headgate.engine.match;

/** The ways to compare text with one literal, other than equality and order. */
public enum TextOperator {
  STARTS_WITH,
  ENDS_WITH,
  CONTAINS,
  MATCHES,
  WILDCARD,
  STRICT_WILDCARD
}
