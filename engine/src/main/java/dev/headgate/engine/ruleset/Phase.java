package dev.headgate.engine.ruleset;

import java.util.Locale;

/** The moments of an exchange at which a rule set has a say, in their order. */
public enum Phase {
  CONNECT,
  TLS_CONNECT,
  HEADERS,
  BODY_DATA,
  REQUEST,
  PROXY_RESPONSE,
  RESPONSE_HEADERS,
  RESPONSE_DATA,
  RESPONSE;

  private final String word = name().toLowerCase(Locale.ROOT).replace('_', '-');

  public boolean precedesRequest() {
    return compareTo(HEADERS) < 0;
  }

  boolean followsRequest() {
    return compareTo(REQUEST) > 0;
  }

  /** As rule sets spell it. */
  @Override
  public String toString() {
    return word;
  }
}
